//! Sparse matrices as results.

use std::ffi::c_int;

use crate::Result;
use crate::capi::objects::boundary::{call, free, give, input, output, required, room};
use crate::linalg::Matrix;

/// A sparse matrix that a function has made. Rows and columns count from 0.
#[allow(non_camel_case_types)]
pub struct kw_matrix(Matrix);

pub fn give_matrix(
    handle: Option<&mut *mut kw_matrix>,
    make: impl FnOnce() -> Result<Matrix>,
) -> Result<()> {
    let handle = required("matrix", handle)?;
    make().map(|matrix| give(kw_matrix(matrix), handle))
}

/// The number of rows. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_matrix_row_count(matrix: Option<&kw_matrix>) -> usize {
    matrix.map_or(0, |matrix| matrix.0.shape().0)
}

/// The number of columns. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_matrix_column_count(matrix: Option<&kw_matrix>) -> usize {
    matrix.map_or(0, |matrix| matrix.0.shape().1)
}

/// The number of stored entries. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_matrix_entry_count(matrix: Option<&kw_matrix>) -> usize {
    matrix.map_or(0, |matrix| matrix.0.entries().count())
}

/// The `kw_matrix_entry_count` stored entries, row by row and with ascending columns.
///
/// # Safety
/// Each array has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_matrix_entries(
    matrix: Option<&kw_matrix>,
    rows: *mut usize,
    columns: *mut usize,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_matrix_entries", || {
        let (matrix, count) = (
            &required("matrix", matrix)?.0,
            kw_matrix_entry_count(matrix),
        );
        // SAFETY: the contract above.
        let (rows, columns, values) = unsafe {
            (
                room("rows", rows, capacity, count)?,
                room("columns", columns, capacity, count)?,
                room("values", values, capacity, count)?,
            )
        };
        for (index, entry) in matrix.entries().enumerate() {
            (rows[index], columns[index], values[index]) = entry;
        }
        Ok(())
    })
}

/// The stored entries as compressed rows: those of row `i` are numbers `starts[i]` up to `starts[i + 1]`.
///
/// # Safety
/// `starts` has room for one more value than there are rows, and the other arrays for `capacity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_matrix_compressed_rows(
    matrix: Option<&kw_matrix>,
    starts: *mut usize,
    columns: *mut usize,
    values: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_matrix_compressed_rows", || {
        let (rows, count) = (
            &required("matrix", matrix)?.0.rows,
            kw_matrix_entry_count(matrix),
        );
        // SAFETY: the contract above.
        let (starts, columns, values) = unsafe {
            (
                output("starts", starts, rows.row_count() + 1)?,
                room("columns", columns, capacity, count)?,
                room("values", values, capacity, count)?,
            )
        };
        starts[0] = 0;
        for row in 0..rows.row_count() {
            starts[row + 1] = starts[row] + rows.row(row).len();
            for (index, &entry) in (starts[row]..).zip(rows.row(row)) {
                (columns[index], values[index]) = entry;
            }
        }
        Ok(())
    })
}

/// The matrix times a vector, or its transpose if `transposed` is not 0.
///
/// # Safety
/// The arrays have the lengths that the shape of the matrix asks for, and do not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_matrix_multiply(
    matrix: Option<&kw_matrix>,
    transposed: c_int,
    vector: *const f64,
    product: *mut f64,
) -> c_int {
    call("kw_matrix_multiply", || {
        let matrix = &required("matrix", matrix)?.0;
        let mut lengths = [matrix.columns, matrix.rows.row_count()];
        lengths.rotate_left(usize::from(transposed != 0));
        // SAFETY: the contract above.
        let (vector, product) = unsafe {
            (
                input("vector", vector, lengths[0])?,
                output("product", product, lengths[1])?,
            )
        };
        matrix.multiply(transposed != 0, vector, product)
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_matrix_free(matrix: *mut kw_matrix) {
    // SAFETY: the contract above.
    unsafe { free(matrix) }
}
