//! The C interface: pointers in, codes out, and nothing else.

#[cfg(all(feature = "c-library", target_os = "linux"))]
mod allocator;
mod classic;
mod decosp;
mod guard;
mod last_error;
mod library;
mod objects;
mod pointers;
mod splfit;
