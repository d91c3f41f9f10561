//! Reads `knotwork.h`, which cbindgen keeps regular, and writes Rust that calls it.

/// A name and its Rust type.
type Parameter = (String, String);

struct Function {
    name: String,
    parameters: Vec<Parameter>,
    result: String,
}

#[derive(Default)]
pub struct Header {
    constants: Vec<(String, i32)>,
    handles: Vec<String>,
    callbacks: Vec<Function>,
    functions: Vec<Function>,
}

fn rust_type(c: &str) -> String {
    let c = c.trim();
    if let Some(target) = c.strip_suffix('*') {
        return match target.strip_prefix("const ") {
            Some(target) => format!("*const {}", rust_type(target)),
            None => format!("*mut {}", rust_type(target)),
        };
    }
    let rust = match c {
        "int" => "i32",
        "size_t" => "usize",
        "uint8_t" => "u8",
        "float" => "f32",
        "double" => "f64",
        "char" => "std::ffi::c_char",
        "void" => "()",
        _ => c.trim_start_matches("struct "),
    };
    rust.into()
}

fn named(declaration: &str) -> Parameter {
    if declaration.contains("(*rad)") {
        return ("rad".into(), "*mut u8".into());
    }
    let name = declaration.rfind([' ', '*']).expect("a type") + 1;
    (declaration[name..].into(), rust_type(&declaration[..name]))
}

fn function(declaration: &str) -> Option<Function> {
    let (head, list) = declaration.strip_suffix(')')?.split_once('(')?;
    let (name, result) = named(head);
    let parameters = list.split(',').filter(|&parameter| parameter != "void");
    Some(Function {
        name,
        parameters: parameters.map(named).collect(),
        result,
    })
}

fn list(parameters: &[Parameter], item: impl Fn(&str, &str) -> String) -> String {
    let items = parameters.iter().map(|(name, kind)| item(name, kind));
    items.collect::<Vec<_>>().join(", ")
}

impl Header {
    pub fn read(text: &str) -> Self {
        let mut header = Self::default();
        let after_comments = text.split("*/");
        let text: String = after_comments.flat_map(|p| p.split("/*").next()).collect();
        let mut code = Vec::new();
        for line in text.lines().flat_map(|line| line.split("//").next()) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["#define", name, value] => {
                    let constant = value.parse().ok().map(|value| (name.into(), value));
                    header.constants.extend(constant);
                }
                _ if line.starts_with(['#', '}']) || line.starts_with("extern") => {}
                ref words => code.extend_from_slice(words),
            }
        }
        for declaration in code.join(" ").split(';').map(str::trim) {
            if let Some(names) = declaration.strip_prefix("typedef struct ") {
                header.handles.push(named(names).0);
            } else if let Some(pointer) = declaration.strip_prefix("typedef ") {
                let plain = pointer.replacen("(*", "", 1).replacen(')', "", 1);
                header.callbacks.extend(function(&plain));
            } else {
                header.functions.extend(function(declaration));
            }
        }
        header
    }

    pub fn constants(&self) -> String {
        let define = |(name, value): &(_, _)| format!("pub const {name}: i32 = {value};\n");
        self.constants.iter().map(define).collect()
    }

    /// The header as it stands.
    pub fn declarations(&self) -> String {
        let mut source = String::new();
        for name in &self.handles {
            source += &format!("#[repr(C)] pub struct {name}([u8; 0]);\n");
        }
        for f in &self.callbacks {
            let (name, kinds) = (&f.name, list(&f.parameters, |_, kind| kind.into()));
            source +=
                &format!("pub type {name} = Option<unsafe extern \"C\" fn({kinds}) -> i32>;\n");
        }
        for f in &self.functions {
            let parameters = list(&f.parameters, |name, kind| format!("r#{name}: {kind}"));
            let (name, result) = (&f.name, &f.result);
            source +=
                &format!("unsafe extern \"C\" {{ pub fn {name}({parameters}) -> {result}; }}\n");
        }
        source
    }

    /// A watched call for each function that is not `left_out`. One that no target uses is dead code, and so a warning.
    pub fn wrappers(&self, left_out: &[String]) -> String {
        let mut source = String::new();
        for f in self
            .functions
            .iter()
            .filter(|f| !left_out.contains(&f.name))
        {
            let name = &f.name;
            match name.strip_suffix("_free") {
                Some(object) if self.handles.iter().any(|handle| handle == object) => {
                    source += &format!(
                        "impl Object for {object} {{ const FREE: unsafe extern \"C\" fn(*mut Self) = raw::{name}; }}\n"
                    );
                }
                _ => source += &wrapper(f),
            }
        }
        source
    }
}

/// What a target passes for a parameter of this type. `calls::Argument` does the rest.
fn offered(kind: &str) -> String {
    match kind.split(' ').collect::<Vec<_>>()[..] {
        ["*mut", "*mut", object] => format!("&mut Handle<{object}>"),
        [_, "()" | "kw_batch"] => kind.into(),
        [_, "std::ffi::c_char"] => "&std::ffi::CStr".into(),
        [_, object] if object.starts_with("kw_") => format!("&Handle<{object}>"),
        ["*const", element] => format!("&[{element}]"),
        ["*mut", element] => format!("&mut [{element}]"),
        _ => kind.into(),
    }
}

fn wrapper(function: &Function) -> String {
    let Function {
        name,
        parameters,
        result,
    } = function;
    let declared = list(parameters, |name, kind| {
        format!("mut r#{name}: {}", offered(kind))
    });
    let shown = list(parameters, |name, _| format!("(\"{name}\", &r#{name})"));
    let lent = list(parameters, |name, _| format!("r#{name}.lend()"));
    let kinds = list(parameters, |_, kind| kind.into());
    let places = || parameters.iter().enumerate();
    let passed: String = places().map(|(i, _)| format!("lent_.{i}, ")).collect();
    let take_back =
        |(i, (name, _)): (usize, &Parameter)| format!("r#{name}.take_back(lent_.{i}, &call_);");
    let taken_back: String = places().map(take_back).collect();
    let comma = if parameters.len() == 1 { "," } else { "" };
    let status = if result == "i32" { "result_" } else { "0" };
    format!(
        "pub fn {name}({declared}) -> {result} {{
    let mut call_ = Call::begin(\"{name}\", &[{shown}]);
    let lent_: ({kinds}{comma}) = ({lent}{comma});
    let result_ = unsafe {{ raw::{name}({passed}) }};
    call_.returned({status});
    {taken_back}
    result_
}}\n"
    )
}
