//! Translates the table's size formulas.

/// Rewrites each name and number of `formula`. `rewrite` also gets the text that comes before it.
pub fn map_words(formula: &str, rewrite: impl Fn(&str, &str) -> String) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut result = String::new();
    let mut done = 0;
    while let Some(offset) = formula[done..].find(is_word) {
        let start = done + offset;
        let rest = &formula[start..];
        let end = start + rest.find(|c| !is_word(c)).unwrap_or(rest.len());
        result += &formula[done..start];
        result += &rewrite(&formula[start..end], &formula[..start]);
        done = end;
    }
    result + &formula[done..]
}

/// A Rust expression of type `i64` that saturates instead of wrapping. A negative argument counts as
/// 0, so that it cannot make an array huge before the routine has refused it by name.
pub fn rust(formula: &str) -> String {
    let saturating = map_words(formula, |word, before| match word {
        "max" | "min" => format!("Ord::{word}"),
        "product" => word.into(),
        _ if before.ends_with("product(") => format!("unsafe {{ {word}.borrow() }}"),
        _ => format!("std::num::Saturating(i64::max({word}, 0))"),
    });
    format!("({saturating}).0")
}
