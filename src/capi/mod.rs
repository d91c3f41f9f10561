//! The C interface: pointers in, codes out, and nothing else.

mod classic;
mod guard;
mod last_error;
mod library;
mod objects;
mod pointers;
