//! What the table says about a routine.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Fitpack,
    Splpak,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fitpack => "fitpack",
            Self::Splpak => "splpak",
        }
    }

    /// The code for a failure that the old library has no number for.
    pub fn refusal_code(self) -> i32 {
        match self {
            Self::Fitpack => 10,
            Self::Splpak => 107,
        }
    }
}

/// A drop-in library, `libknotwork_<name>`.
#[derive(Clone, Copy, Debug)]
pub struct Library {
    pub name: &'static str,
    pub family: Family,
    /// A variant of `legacy::Dialect`.
    pub dialect: &'static str,
    pub single: bool,
    pub integer: &'static str,
}

const NETLIB: Library = Library {
    name: "fitpack",
    family: Family::Fitpack,
    dialect: "Netlib",
    single: false,
    integer: "i32",
};

#[rustfmt::skip]
pub const LIBRARIES: [Library; 6] = [
    NETLIB,
    Library { name: "fitpack_single", single: true, ..NETLIB },
    Library { name: "fitpack_i8", integer: "i64", ..NETLIB },
    Library { name: "fitpack_e", dialect: "EarlyScipy", ..NETLIB },
    Library { name: "fitpack_scipy", dialect: "Scipy", ..NETLIB },
    Library { name: "splpak", family: Family::Splpak, ..NETLIB },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    In,
    Out,
    InOut,
    /// Means nothing before or after the call.
    Scratch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Real,
    /// Fortran's default `LOGICAL`: as wide as an integer, 0 or 1.
    Logical,
    /// The callback `real rad(const real *v)`.
    Radius,
    /// The error code.
    Status,
}

#[derive(Clone, Debug)]
pub struct Shape {
    /// The documented length.
    pub length: String,
    /// How many leading values the library may touch.
    pub extent: String,
}

/// An argument that only some libraries have.
#[derive(Clone, Debug)]
pub struct Extension {
    pub libraries: Vec<String>,
    pub default: i64,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub name: String,
    pub intent: Intent,
    pub kind: Kind,
    /// `None` for a scalar.
    pub shape: Option<Shape>,
    pub extension: Option<Extension>,
}

impl Argument {
    pub fn is_in(&self, library: &Library) -> bool {
        let extension = self.extension.as_ref();
        extension.is_none_or(|extension| extension.libraries.iter().any(|l| l == library.name))
    }

    /// Whether the routine gets this argument's value rather than its address.
    pub fn is_value(&self) -> bool {
        self.kind == Kind::Status || (self.shape.is_none() && self.intent == Intent::In)
    }
}

/// `kw_<routine>_<name>(parameters)`: the least value that the size `name` may have.
#[derive(Clone, Debug)]
pub struct Query {
    pub name: String,
    pub parameters: Vec<String>,
    pub formula: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub name: String,
    pub family: Family,
    pub docs: Vec<String>,
    pub arguments: Vec<Argument>,
    pub queries: Vec<Query>,
    pub returns_real: bool,
    pub pure: bool,
    pub aliased: bool,
    pub unshielded: Option<String>,
    /// For a `float` twin, the name of the double-precision routine.
    pub single_of: Option<String>,
}

impl Routine {
    /// The function in `legacy::<family>` that does the work.
    pub fn implementation(&self) -> &str {
        self.single_of.as_deref().unwrap_or(&self.name)
    }

    pub fn libraries(&self) -> impl Iterator<Item = &'static Library> {
        let family = self.family;
        LIBRARIES.iter().filter(move |l| l.family == family)
    }

    /// The library whose argument list and behaviour the classic call has.
    pub fn classic_library(&self) -> &'static Library {
        self.libraries().next().expect("a family has a library")
    }

    pub fn arguments_in(&self, library: &Library) -> impl Iterator<Item = &Argument> {
        self.arguments.iter().filter(|a| a.is_in(library))
    }

    /// The arguments that the implementation receives: all but a status that is only an output.
    pub fn passed_arguments(&self) -> impl Iterator<Item = &Argument> {
        let is_result = |a: &Argument| a.kind == Kind::Status && a.intent == Intent::Out;
        self.arguments.iter().filter(move |a| !is_result(a))
    }

    pub fn status(&self) -> Option<&Argument> {
        self.arguments.iter().find(|a| a.kind == Kind::Status)
    }

    pub fn is_single_in(&self, library: &Library) -> bool {
        library.single || self.single_of.is_some()
    }

    /// The by-address function behind the bare symbol.
    pub fn entry_point(&self, library: &Library) -> String {
        format!("kw_compat_{}_{}", library.name, self.name)
    }

    /// The name of the argument struct.
    pub fn type_name(&self) -> String {
        let (initial, rest) = self.implementation().split_at(1);
        initial.to_uppercase() + rest
    }
}
