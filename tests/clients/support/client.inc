! What the Fortran clients of all families share. A client is compiled with one of:
!   -DMODERN           the procedures of `use knotwork`
!   -DCLASSIC          that module's kw_* interfaces
!   -DLIBRARY_<name>   the bare symbols of libknotwork_<name>, without interfaces
! Compiler options make REAL and INTEGER the library's.

#ifdef CLASSIC
#ifdef __flang__
#define FUNCTION(name) kw_##name
#else
#define FUNCTION(name) kw_/**/name
#endif
#define CALL(name) ier = FUNCTION(name)
#define IER
#define FLAG integer
#else
#define CALL(name) call name
#define IER , ier
#define FUNCTION(name) name
#define FLAG logical
#endif

#ifdef LIBRARY_fitpack_scipy
#define NC(argument) argument,
#define MAXIT(argument) argument,
#else
#define NC(argument)
#define MAXIT(argument)
#endif
#if defined(LIBRARY_fitpack_e) || defined(LIBRARY_fitpack_scipy)
#define HAS_E
#define E(argument) , argument
#else
#define E(argument)
#endif

module client
#if defined(MODERN) || defined(CLASSIC)
   use knotwork
#endif
   implicit none
   integer :: ier = 0

contains

   real function sixty_fourths(value)
      double precision, intent(in) :: value
      sixty_fourths = real(nint(64*value))/64
   end function

   real function noise(i)
      integer, intent(in) :: i
      noise = real(mod(7*i*i + 3*i, 11) - 5)/64
   end function

   subroutine show(name, what, values)
      character(*), intent(in) :: name, what
      real, intent(in) :: values(:)
      print '(a, 1x, a, *(1x, es24.16e3))', name, what, values
   end subroutine

   subroutine show_flags(name, what, flags)
      character(*), intent(in) :: name, what
      FLAG, intent(in) :: flags(:)
      call show(name, what, real(transfer(flags, [0])))
   end subroutine

   subroutine show_result(name, what, values)
      character(*), intent(in) :: name, what
      real, intent(in) :: values(:)
      call show(name, 'ier', [real(ier)])
      call show(name, what, values)
   end subroutine

   subroutine show_surface(name, tx, ty, c, fp)
      character(*), intent(in) :: name
      real, intent(in) :: tx(:), ty(:), c(:), fp
      call show_result(name, 'tx', tx)
      call show(name, 'ty', ty)
      call show(name, 'c', c)
      call show(name, 'fp', [fp])
   end subroutine
end module
