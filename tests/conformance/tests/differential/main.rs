//! Our libraries against the originals, on seeded random cases. Needs `make originals`.

mod curves;
mod splpak;
mod surfaces;
