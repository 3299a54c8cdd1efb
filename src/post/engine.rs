//! minijinja, set up so that a template cannot write a blank or a NaN in silence.

use minijinja::syntax::SyntaxConfig;
use minijinja::value::ValueKind;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, Value};

use super::folder::{PostFolder, RULES};
use crate::diagnostic::{Cause, Diagnostic};
use crate::geometry::fixed;

/// The most instructions that one file may take, so that no template runs for ever. It is several
/// times what a built-in post needs for a million steps.
const FUEL: u64 = 500_000_000;
const MOST_DECIMALS: u8 = 12;

pub fn compile(folder: &PostFolder) -> Result<Environment<'static>, Diagnostic> {
    let mut engine = strict_engine().map_err(|error| explain(&error))?;

    engine.add_filter("fixed", |value: &Value, decimals: u8| listed(value, decimals, fixed));
    engine.add_filter("number", |value: &Value, decimals: u8| listed(value, decimals, number));
    engine.add_function("fail", |message: String| Err::<Value, _>(invalid(message)));

    // Templates are named by their paths, so that an error names the file.
    let prefix = folder.path_of("");
    engine.set_path_join_callback(move |name, _| format!("{prefix}{name}").into());
    for file in folder.files.iter().filter(|file| file.name != RULES) {
        let added = engine.add_template_owned(folder.path_of(&file.name), file.text.clone());
        added.map_err(|error| explain(&error))?;
    }

    Ok(engine)
}

fn strict_engine() -> Result<Environment<'static>, Error> {
    let syntax = SyntaxConfig::builder()
        .trim_blocks(true)
        .lstrip_blocks(true)
        .keep_trailing_newline(true)
        .build()?;

    let mut engine = Environment::new();
    engine.set_syntax(syntax);
    engine.set_undefined_behavior(UndefinedBehavior::Strict);
    engine.set_auto_escape_callback(|_| AutoEscape::None);
    engine.set_debug(true);
    engine.set_fuel(Some(FUEL));
    engine.set_formatter(|out, state, value| {
        if value.is_none() {
            return Err(invalid("this value is none, and cannot be written"));
        }
        if value.is_number() {
            finite(value)?;
        }
        minijinja::escape_formatter(out, state, value)
    });

    Ok(engine)
}

/// The innermost cause of a template's error, at its line.
pub fn explain(error: &Error) -> Diagnostic {
    if let Some(inner) = std::error::Error::source(error).and_then(|inner| inner.downcast_ref()) {
        return explain(inner);
    }

    let message = match (error.kind(), excerpt(error), error.detail()) {
        (ErrorKind::UndefinedError, Some(excerpt), _) => {
            format!("undefined variable in `{excerpt}`")
        }
        (ErrorKind::InvalidOperation, _, Some(detail)) => detail.to_owned(),
        (kind, _, Some(detail)) => format!("{kind}: {detail}"),
        (kind, _, None) => kind.to_string(),
    };

    let mut fault = Diagnostic::new(Cause::Template, message);
    if error.kind() == ErrorKind::UndefinedError {
        fault = fault.with_hint("docs/templates.md lists what a template is given");
    }
    Diagnostic { file: error.name().map(str::to_owned), line: error.line(), ..fault }
}

/// The expression that failed. minijinja may point only at the `.c` of `a.b.c`.
fn excerpt(error: &Error) -> Option<&str> {
    let source = error.template_source()?;
    let range = error.range()?;

    let is_in_path = |c: char| c.is_ascii_alphanumeric() || "_.[]".contains(c);
    let before = source.get(..range.start)?.trim_end_matches(is_in_path);
    source.get(before.len()..range.end)
}

/// At most `decimals` places, with no trailing zeros.
pub fn number(value: f64, decimals: u8) -> String {
    let mut text = fixed(value, decimals);
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    text
}

/// A number, or a list of them with commas between.
fn listed(value: &Value, decimals: u8, spell: fn(f64, u8) -> String) -> Result<String, Error> {
    let decimals = decimals.min(MOST_DECIMALS);
    if !matches!(value.kind(), ValueKind::Seq | ValueKind::Iterable) {
        return Ok(spell(finite(value)?, decimals));
    }

    let mut items = Vec::new();
    for item in value.try_iter()? {
        items.push(spell(finite(&item)?, decimals));
    }
    Ok(items.join(","))
}

fn finite(value: &Value) -> Result<f64, Error> {
    if value.is_undefined() {
        return Err(ErrorKind::UndefinedError.into());
    }

    // Anything larger is a mistake, and would overflow when it is rounded.
    let number = f64::try_from(value.clone()).ok().filter(|number| number.abs() < 1e15);
    number.ok_or_else(|| invalid(format!("`{value}` is not a finite number")))
}

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidOperation, message.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_no_exponent_and_no_negative_zero() {
        assert_eq!(
            [1e-9, -1e-9, 100.0, -2.5, 1e7].map(|n| number(n, 3)),
            ["0", "0", "100", "-2.5", "10000000"]
        );
        assert_eq!(fixed(-0.0004, 3), "0.000");
        assert_eq!(number(120.4, 0), "120");
    }
}
