//! Expressions as text, for messages.

use crate::{Expr, Function, Model, Node, Var};

/// The characters after which a text is cut short.
const SHOWN: usize = 60;

impl Model {
    /// The start of an expression, with the variables' names.
    #[doc(hidden)]
    pub fn show_with<'a>(expr: &Expr, name: &dyn Fn(Var) -> &'a str) -> String {
        let mut text = String::new();
        write(expr, name, false, &mut text);
        let text = text.replace("+ -", "- ");
        match text.char_indices().nth(SHOWN) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }
}

fn write<'a>(expr: &Expr, name: &dyn Fn(Var) -> &'a str, is_operand: bool, text: &mut String) {
    let (open, between, close) = match expr.node() {
        _ if text.len() > 8 * SHOWN => return,
        Node::Constant(value) if *value != 0.0 && !(1e-4..1e9).contains(&value.abs()) => {
            return *text += &format!("{value:e}");
        }
        Node::Constant(value) => return *text += &value.to_string(),
        Node::Var(var) => return *text += name(*var),
        Node::Within(inner, ..) => return write(inner, name, is_operand, text),
        Node::Sum(terms) if terms.is_empty() => return text.push('0'),
        Node::Product(factors) if factors.len() > 1 && factors[0].constant() == Some(-1.0) => {
            text.push('-');
            return write(
                &factors[1..].iter().product(),
                name,
                matches!(factors[1].node(), Node::Sum(_)),
                text,
            );
        }
        Node::Function(Function::Power(exponent), base) if *exponent != 0.5 => {
            write(base, name, true, text);
            return *text += &format!("^{exponent}");
        }
        Node::Function(function, _) => {
            *text += function.name().unwrap_or_default();
            ("(", "", ")")
        }
        Node::Max(_) => ("max(", ", ", ")"),
        Node::Sum(_) => ("", " + ", ""),
        Node::Product(_) => ("", "*", ""),
        Node::Ratio(..) => ("", " / ", ""),
    };
    let (open, close) = if is_operand && open.is_empty() { ("(", ")") } else { (open, close) };
    *text += open;
    for (at, part) in expr.parts().enumerate() {
        *text += if at > 0 { between } else { "" };
        write(part, name, matches!(expr.node(), Node::Product(_) | Node::Ratio(..)), text);
    }
    *text += close;
}
