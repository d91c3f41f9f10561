c     Smooths a CO2 series with FITPACK, prints its growth rate and
c     draws it. Nothing here knows of knotwork: only the link line does.
c
c       gfortran smooth_co2.f -lknotwork_fitpack -o smooth_co2
c       ./smooth_co2 data/mauna_loa_co2.csv co2.svg
c
      program smooth
      implicit none
      integer mmax, k, nest, ntr, lwrk
      parameter (mmax=50000, k=3, nest=mmax+k+1, ntr=2*k+6)
      parameter (lwrk=mmax*(k+1)+nest*(7+3*k))
c     The scatter of a weekly mean, in ppm.
      double precision sigma
      parameter (sigma=0.35d0)
      double precision x(mmax), y(mmax), w(mmax), wrk(lwrk)
      double precision t(nest), c(nest), tt(nest), ct(nest)
      double precision s, fp, fptr, step, year(1), rate(1), mean
      double precision splint, tick
      integer iwrk(nest), m, n, nt, i, ier
      character*4096 csv, svg
      save x, y, w, wrk, t, c, tt, ct, iwrk
c
      if (command_argument_count() .ne. 2)
     &   call fail('usage: smooth_co2 DATA.csv PLOT.svg')
      call get_command_argument(1, csv)
      call get_command_argument(2, svg)
      call rdcsv(csv, mmax, m, x, y)
      if (m .lt. 2*ntr) call fail('the fit needs 24 rows or more')
      do 10 i = 1, m
         w(i) = 1d0
   10 continue
c
c     The seasons: curfit adds knots until only the scatter is left.
      s = m*sigma**2
      call curfit(0, m, x, y, w, x(1), x(m), k, s, nest, n, t, c, fp,
     &            wrk, lwrk, iwrk, ier)
      call check('curfit', ier)
c
c     The trend: least squares on four knots of our own.
      nt = ntr
      do 20 i = 1, 4
         tt(k+1+i) = x(i*m/5)
   20 continue
      call curfit(-1, m, x, y, w, x(1), x(m), k, s, ntr, nt, tt, ct,
     &            fptr, wrk, lwrk, iwrk, ier)
      call check('curfit', ier)
c
      write (*, 900) m, x(1), x(m)
      write (*, 910) n, fp, s, sqrt(fp/m)
      write (*, 920) nt, sqrt(fptr/m)
      write (*, 930)
      step = tick(x(m) - x(1))
      do 30 i = ceiling(x(1)/step), floor((x(m) - 1d0)/step)
         year(1) = i*step + 0.5d0
         mean = splint(t, n, c, k, i*step, i*step + 1d0, wrk)
         call splder(tt, nt, ct, k, 1, year, rate, 1, wrk, ier)
         call check('splder', ier)
         write (*, 940) nint(i*step), mean, rate(1)
   30 continue
c
      open (11, file=svg, status='unknown', action='write', iostat=ier)
      if (ier .ne. 0) call fail('cannot write '//trim(svg))
      write (11, '(a)')
     & '<svg xmlns="http://www.w3.org/2000/svg" width="900"',
     & ' height="360" viewBox="0 0 9000 3600" font-size="130"',
     & ' font-family="sans-serif" stroke-linecap="round">',
     & '<rect width="9000" height="3600" fill="white"/>',
     & '<text transform="translate(220 1750) rotate(-90)"',
     & ' text-anchor="middle">CO&#8322; (ppm)</text>',
     & '<text x="650" y="250" fill="#667">&#9679; weekly data</text>',
     & '<text x="1900" y="250" fill="#06c">&#8212; curfit,',
     & ' smoothing</text>',
     & '<text x="3500" y="250" fill="#c40">&#8212; curfit,',
     & ' given knots</text>',
     & '<text x="6500" y="250">the last four years</text>'
      call panel(650, 5300, m, x, y, t, n, c, tt, nt, ct, k)
      i = m - 1
   40 if (i .gt. 1 .and. x(i) .gt. x(m) - 4d0) then
         i = i - 1
         go to 40
      end if
      call panel(6500, 2300, m-i+1, x(i), y(i), t, n, c, tt, nt, ct, k)
      write (11, '(a)') '</svg>'
      close (11)
c
  900 format (i0, ' points from ', f0.2, ' to ', f0.2)
  910 format ('smoothing spline: ', i0, ' knots, residual sum', f10.3,
     &        ' (target', f10.3, '), rms', f7.3, ' ppm')
  920 format ('trend: ', i0, ' knots, rms', f7.3, ' ppm')
  930 format (/'  year  mean (ppm)  growth (ppm/year)')
  940 format (i6, f12.3, f19.3)
      end
c
c     Draws the data and both splines in a frame with labelled axes.
      subroutine panel(left, width, m, x, y, t, n, c, tt, nt, ct, k)
      implicit none
      integer left, width, m, n, nt, k
      double precision x(m), y(m), t(n), c(n), tt(nt), ct(nt)
      integer top, bottom, np
      parameter (top=400, bottom=3100, np=1000)
      double precision xp(np), yp(np), xstep, ystep, ylo, yhi, tick
      double precision xscale, yscale
      integer i, j, at, ier
      character*4 colour(2)
      data colour /'#c40', '#06c'/
c
      xstep = tick(2*(x(m) - x(1)))
      ystep = tick(2*(maxval(y) - minval(y)))
      ylo = ystep*floor(minval(y)/ystep)
      yhi = ystep*(floor(maxval(y)/ystep) + 1)
      xscale = width/(x(m) - x(1))
      yscale = (bottom - top)/(yhi - ylo)
      do 10 i = ceiling(x(1)/xstep), floor(x(m)/xstep)
         at = left + nint((i*xstep - x(1))*xscale)
         write (11, 900) at, top, 'V', bottom
         write (11, 910) at, bottom + 180, 'middle', nint(i*xstep)
   10 continue
      do 20 i = nint(ylo/ystep), nint(yhi/ystep)
         at = bottom - nint((i*ystep - ylo)*yscale)
         write (11, 900) left, at, 'H', left + width
         write (11, 910) left - 60, at + 45, 'end', nint(i*ystep)
   20 continue
      write (11, 920) left, top, bottom, left + width,
     &                left + width/2, bottom + 390
c
      write (11, 930) '#99a', 36
      write (11, 940) ('M', left + nint((x(i) - x(1))*xscale),
     &   bottom - nint((y(i) - ylo)*yscale), 'h0', i = 1, m)
      write (11, '(a)') '"/>'
c
      do 30 i = 1, np
         xp(i) = x(1) + (x(m) - x(1))*(i - 1)/(np - 1)
   30 continue
      do 40 j = 1, 2
         if (j .eq. 1) call splev(tt, nt, ct, k, xp, yp, np, ier)
         if (j .eq. 2) call splev(t, n, c, k, xp, yp, np, ier)
         call check('splev', ier)
         write (11, 930) colour(j), 14
         write (11, 940) (merge('M', 'L', i .eq. 1),
     &      left + nint((xp(i) - x(1))*xscale),
     &      bottom - nint((yp(i) - ylo)*yscale), '', i = 1, np)
         write (11, '(a)') '"/>'
   40 continue
c
  900 format ('<path stroke="#e4e4e8" stroke-width="10" d="M', i0, 1x,
     &        i0, a, i0, '"/>')
  910 format ('<text x="', i0, '" y="', i0, '" text-anchor="', a, '">',
     &        i0, '</text>')
  920 format ('<path fill="none" stroke="#333" stroke-width="10" d="M',
     &        i0, 1x, i0, 'V', i0, 'H', i0, '"/>'/'<text x="', i0,
     &        '" y="', i0, '" text-anchor="middle">year</text>')
  930 format ('<path fill="none" stroke="', a, '" stroke-width="', i0,
     &        '" d="')
  940 format (8(a, i0, 1x, i0, a))
      end
c
c     A round step, at least 1, that cuts a range into at most 14 parts.
      double precision function tick(range)
      implicit none
      double precision range, power
      power = 1d0
   10 tick = power
      if (14*tick .lt. range) tick = 2*power
      if (14*tick .lt. range) tick = 5*power
      power = 10*power
      if (14*tick .lt. range) go to 10
      end
c
c     Reads rows of "year,ppm" below an optional heading. Anything else
c     but blank lines and # comments stops the program.
      subroutine rdcsv(path, mmax, m, x, y)
      implicit none
      character*(*) path
      integer mmax, m
      double precision x(mmax), y(mmax), a, b
      character*256 line
      character*20 at
      integer row, comma, status
      logical number, oka, okb, first
c
      open (10, file=path, status='old', action='read', iostat=status)
      if (status .ne. 0) call fail('cannot read '//trim(path))
      m = 0
      row = 0
      first = .true.
   10 read (10, '(a)', iostat=status) line
      if (status .gt. 0) call fail('cannot read '//trim(path))
      if (status .lt. 0) go to 20
      row = row + 1
      write (at, '(a, i0, a)') 'line ', row, ':'
      if (line(1:3) .eq. char(239)//char(187)//char(191)) line(1:3) = ''
      if (line(200:) .ne. ' ') call fail(trim(at)//' too long')
      line = adjustl(line)
      if (line .eq. ' ' .or. line(1:1) .eq. '#') go to 10
      comma = index(line, ',')
      oka = number(line(:comma-1), a)
      okb = number(line(comma+1:), b)
      if (oka .and. okb) then
         if (m .eq. mmax) call fail(trim(at)//' too many rows')
         if (m .gt. 0) then
            if (a .le. x(m)) call fail(trim(at)//' years must increase')
         end if
         m = m + 1
         x(m) = a
         y(m) = b
      else if (oka .or. okb .or. .not. first) then
         call fail(trim(at)//' expected year,ppm as in 1958.24,316.1'//
     &             ' (UTF-8), found: '//trim(line))
      end if
      first = .false.
      go to 10
   20 close (10)
      end
c
c     Whether a field, quoted or not, is a decimal number that could be
c     a year or a concentration. READ alone would take 1958-03 as 1.958.
      logical function number(field, value)
      implicit none
      character*(*) field
      double precision value
      character*256 text
      integer i, last, status
      text = adjustl(field)
      last = len_trim(text)
      if (last .gt. 1 .and. text(1:1) .eq. '"') then
         if (text(last:last) .eq. '"') text = adjustl(text(2:last-1))
      end if
      number = verify(trim(text), '0123456789+-.eE') .eq. 0
      do 10 i = 2, len_trim(text)
         if (index('+-', text(i:i)) .gt. 0 .and.
     &       index('eE', text(i-1:i-1)) .eq. 0) number = .false.
   10 continue
      if (.not. number) return
      read (text, *, iostat=status) value
      number = status .eq. 0
      if (number) number = abs(value) .lt. 1d6
      end
c
      subroutine check(name, ier)
      implicit none
      character*(*) name
      integer ier
      character*12 code
      write (code, '(i0)') ier
      if (ier .gt. 0) call fail(name//' failed with ier = '//code)
      end
c
      subroutine fail(text)
      implicit none
      character*(*) text
      write (0, '(a)') trim(text)
      call exit(1)
      end
