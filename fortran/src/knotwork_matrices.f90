!> The type `kw_matrix`.
module knotwork_matrices
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_objects
   implicit none
   private

   !> A sparse matrix: entry `(row(i), column(i))` is `value(i)`. They count from 1, and come row by row.
   type, public :: kw_matrix
      integer(sz) :: rows = 0, columns = 0
      integer(sz), allocatable :: row(:), column(:)
      real(dp), allocatable :: value(:)
   contains
      procedure, non_overridable :: adopt, dense, row_starts, multiply
   end type

contains

   !> Copies and frees a new handle, given the `code` of the C function that made it. After an error the handle is
   !> not read, and the matrix stays as it was if there is a `status` to say so, or else becomes undefined.
   subroutine adopt(self, made, code, status)
      class(kw_matrix), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: row(:), column(:)
      real(dp), allocatable :: value(:)
      integer(sz) :: count
      integer(c_int) :: outcome
      integer :: failure
      outcome = max(code, KW_OK)
      if (outcome == KW_OK) then
         count = kw_matrix_entry_count(made)
         allocate (row(count), column(count), value(count), stat=failure)
         if (failure /= 0) call refuse('kw_matrix%adopt: out of memory', outcome, KW_ERROR_MEMORY)
         if (outcome == KW_OK) outcome = kw_matrix_entries(made, row, column, value, count)
      end if
      if (outcome == KW_OK) then
         self%rows = kw_matrix_row_count(made)
         self%columns = kw_matrix_column_count(made)
         row(:) = row + 1
         column(:) = column + 1
         call move_alloc(row, self%row)
         call move_alloc(column, self%column)
         call move_alloc(value, self%value)
      else if (.not. present(status)) then
         call clear(self)
      end if
      if (code <= 0) call kw_matrix_free(made)
      call report(merge(code, outcome, outcome == KW_OK), status)
   contains
      subroutine clear(matrix)
         type(kw_matrix), intent(out) :: matrix
         matrix%rows = 0
      end subroutine
   end subroutine

   !> With `column` and `value`, the compressed rows: row `i` has the entries `starts(i):starts(i + 1) - 1`.
   pure function row_starts(self) result(starts)
      class(kw_matrix), intent(in) :: self
      integer(sz) :: starts(self%rows + 1), i
      starts = 0
      starts(1) = 1
      if (.not. allocated(self%row)) return
      do i = 1, size(self%row, kind=sz)
         starts(self%row(i) + 1) = starts(self%row(i) + 1) + 1
      end do
      do i = 1, self%rows
         starts(i + 1) = starts(i + 1) + starts(i)
      end do
   end function

   !> `product` gets the matrix, or its transpose, times `vector`.
   pure subroutine multiply(self, vector, product, transposed, status)
      class(kw_matrix), intent(in) :: self
      real(dp), intent(in) :: vector(:)
      real(dp), intent(inout) :: product(:)
      logical, intent(in), optional :: transposed
      integer(c_int), intent(out), optional :: status
      logical :: turns
      integer(sz) :: i, into
      integer(c_int) :: code
      code = KW_OK
      turns = .false.
      if (present(transposed)) turns = transposed
      if (.not. allocated(self%value)) call refuse('kw_matrix%multiply: the matrix is not defined', code)
      call check_length('kw_matrix%multiply: vector', vector, merge(self%rows, self%columns, turns), code)
      call check_length('kw_matrix%multiply: product', product, merge(self%columns, self%rows, turns), code)
      call finish(product, code, status)
      if (code > 0) return
      product = 0
      do i = 1, size(self%value, kind=sz)
         into = merge(self%column(i), self%row(i), turns)
         product(into) = product(into) + self%value(i)*vector(merge(self%row(i), self%column(i), turns))
      end do
   end subroutine

   pure function dense(self)
      class(kw_matrix), intent(in) :: self
      real(dp) :: dense(self%rows, self%columns)
      integer(sz) :: i
      dense = 0
      if (.not. allocated(self%value)) return
      do i = 1, size(self%value, kind=sz)
         dense(self%row(i), self%column(i)) = self%value(i)
      end do
   end function
end module
