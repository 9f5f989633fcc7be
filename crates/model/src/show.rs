//! Expressions as text, for messages.

use crate::{Expr, Model, Node};

/// The characters after which a text is cut short.
const SHOWN: usize = 60;

impl Model {
    /// The start of an expression, with this model's names.
    #[doc(hidden)]
    pub fn show(&self, expr: &Expr) -> String {
        let mut text = String::new();
        self.write(expr, false, &mut text);
        let text = text.replace("+ -", "- ");
        match text.char_indices().nth(SHOWN) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }

    fn write(&self, expr: &Expr, is_operand: bool, text: &mut String) {
        let (open, between, close) = match expr.node() {
            _ if text.len() > 8 * SHOWN => return,
            Node::Constant(value) if *value != 0.0 && !(1e-4..1e9).contains(&value.abs()) => {
                return *text += &format!("{value:e}");
            }
            Node::Constant(value) => return *text += &value.to_string(),
            Node::Var(var) => return *text += &self.variables()[var.index()].name,
            Node::Within(inner, ..) => return self.write(inner, is_operand, text),
            Node::Sum(terms) if terms.is_empty() => return text.push('0'),
            Node::Product(factors) if factors.len() > 1 && factors[0].constant() == Some(-1.0) => {
                text.push('-');
                return self.write(&factors[1..].iter().product(), false, text);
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
            self.write(part, matches!(expr.node(), Node::Product(_) | Node::Ratio(..)), text);
        }
        *text += close;
    }
}
