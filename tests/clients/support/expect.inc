! For the CONTAINS part of a strict client.
subroutine expect(condition, what)
   logical, intent(in) :: condition
   character(*), intent(in) :: what
   if (condition) return
   print '(4a)', 'failed: ', what, '; the last error is ', trim(kw_last_error())
   error stop
end subroutine
