//! Fields as files for ParaView: VTK's XML format for unstructured grids, with the arrays appended in binary.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Field;
use crate::error::invalid;
use crate::{Error, Result};

/// The most parts into which the edge of a cell is cut.
pub const MAX_PARTS: usize = 64;

/// The shape of a cell. The corners of a quadrilateral go round it; a hexahedron has one at the bottom, and then the
/// one above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Shape {
    Line = 3,
    Triangle = 5,
    Quadrilateral = 9,
    Tetrahedron = 10,
    Hexahedron = 12,
}

impl Shape {
    /// The number of corners.
    pub fn corners(self) -> usize {
        match self {
            Self::Line => 2,
            Self::Triangle => 3,
            Self::Quadrilateral | Self::Tetrahedron => 4,
            Self::Hexahedron => 8,
        }
    }
}

/// A field at the corners of straight cells.
#[derive(Default)]
pub struct Plot {
    /// The physical points, with zeros for the coordinates that the field has not.
    pub points: Vec<[f64; 3]>,
    /// The components at one point after another.
    pub values: Vec<f64>,
    /// The shape of each cell.
    pub shapes: Vec<Shape>,
    /// The numbers of the points of one cell after another.
    pub corners: Vec<usize>,
}

/// Writes a field under `name`, with each cell cut into `parts` along an edge.
pub fn write(field: &dyn Field, path: &Path, name: &str, parts: usize) -> Result<()> {
    if !(1..=MAX_PARTS).contains(&parts) {
        invalid!("parts = {parts} is not in 1..{MAX_PARTS}");
    }
    if name.is_empty()
        || name.contains(|letter: char| letter.is_control() || "<>&\"".contains(letter))
    {
        invalid!("the name {name:?} is empty or has a character that XML reserves");
    }
    let plot = field.plot(parts)?;
    File::create(path)
        .and_then(|file| plot.write(name, &mut BufWriter::new(file)))
        .map_err(|error| Error::File(format!("cannot write {}: {error}", path.display())))
}

impl Plot {
    fn write(&self, name: &str, file: &mut impl Write) -> io::Result<()> {
        let (points, cells) = (self.points.len(), self.shapes.len());
        let components = self.values.len() / points.max(1);
        let lengths = [self.values.len(), 3 * points, self.corners.len(), cells].map(|len| 8 * len);
        let array = |index: usize, kind: &str, name: &str, components: usize| {
            let offset: usize = lengths[..index].iter().map(|len| len + 8).sum();
            format!(
                r#"<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" format="appended" offset="{offset}"/>"#
            )
        };
        let lines = [
            r#"<?xml version="1.0"?>"#,
            r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#,
            &format!(
                r#"<UnstructuredGrid><Piece NumberOfPoints="{points}" NumberOfCells="{cells}">"#
            ),
            &format!(
                "<PointData>{}</PointData>",
                array(0, "Float64", name, components)
            ),
            &format!("<Points>{}</Points>", array(1, "Float64", "Points", 3)),
            "<Cells>",
            &array(2, "Int64", "connectivity", 1),
            &array(3, "Int64", "offsets", 1),
            &array(4, "UInt8", "types", 1),
            "</Cells></Piece></UnstructuredGrid>",
            r#"<AppendedData encoding="raw">"#,
            "_",
        ];
        file.write_all(lines.join("\n").as_bytes())?;
        let ends = self.shapes.iter().scan(0, |end, shape| {
            *end += shape.corners() as u64;
            Some(*end)
        });
        let arrays: [&mut dyn Iterator<Item = u64>; 4] = [
            &mut self.values.iter().map(|value| value.to_bits()),
            &mut self.points.as_flattened().iter().map(|x| x.to_bits()),
            &mut self.corners.iter().map(|&corner| corner as u64),
            &mut { ends },
        ];
        for (words, len) in arrays.into_iter().zip(lengths) {
            let mut words = std::iter::once(len as u64).chain(words);
            words.try_for_each(|word| file.write_all(&word.to_le_bytes()))?;
        }
        file.write_all(&(cells as u64).to_le_bytes())?;
        self.shapes
            .iter()
            .try_for_each(|&shape| file.write_all(&[shape as u8]))?;
        file.write_all(b"\n</AppendedData>\n</VTKFile>\n")?;
        file.flush()
    }
}
