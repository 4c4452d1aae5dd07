//! Small pieces of HTML and SVG. Text that may come from a code's name goes through [`escape`].

use std::fmt::Display;

/// Tints that are faint on white and on black alike.
pub const KNOWN: &str = "rgba(128,128,128,0.16)";
pub const WARM: &str = "rgba(240,110,0,0.38)";
pub const COOL: &str = "rgba(0,140,255,0.32)";

pub fn escape(text: impl Display) -> String {
    let text = text.to_string();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A curve's equation for display. Where the typed text could be read in two ways, as with
/// Singular's `x3`, it is the equation as the library has read it.
pub fn equation(curve: &agcodes::Curve) -> String {
    typeset(curve.equation_as_read().unwrap_or(curve.equation()))
}

/// `x^2*y` as `x²y`. A `*` before a number becomes a dot, so that `2*3` does not read as 23.
pub fn typeset(formula: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let (mut text, mut is_exponent) = (String::new(), false);
    let formula = formula.replace("**", "^");
    let mut letters = formula.chars().peekable();
    while let Some(letter) = letters.next() {
        match (letter, letter.to_digit(10)) {
            (_, Some(digit)) if is_exponent => text.push(RAISED[digit as usize]),
            ('-', _) if is_exponent && !text.ends_with(RAISED) => text.push('⁻'),
            ('^', _) => is_exponent = true,
            ('*', _) => {
                text.extend(letters.peek().is_some_and(char::is_ascii_digit).then_some('·'));
                is_exponent = false;
            }
            ('+' | '=', _) => {
                text += &format!(" {letter} ");
                is_exponent = false;
            }
            _ => {
                text.push(if letter == '-' { '−' } else { letter });
                is_exponent = false;
            }
        }
    }
    text
}

/// Text centred on a point.
pub fn label((x, y): (f32, f32), size: f32, attributes: &str, text: impl Display) -> String {
    let y = y + 0.35 * size;
    format!(
        "<text x=\"{x}\" y=\"{y:.1}\" font-size=\"{size}\" {attributes}>{}</text>",
        escape(text)
    )
}

/// An outline that means something.
#[derive(Clone, Copy)]
pub enum Shape {
    /// A point, as it was sent.
    Ring,
    /// An error, and the discrepancy that proves one.
    Square,
    /// An erasure.
    DashedRing,
    /// A candidate, and one whose turn it is.
    Disc,
    BoldDisc,
    /// A candidate that was outvoted, and a zero of the locator.
    Diamond,
}

impl Shape {
    pub fn draw(self, (x, y): (f32, f32), radius: f32) -> String {
        let circle = format!("circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"");
        let (left, top, side, tip) = (x - radius, y - radius, 2.0 * radius, 1.14 * radius);
        let square = format!("rect x=\"{left}\" y=\"{top}\" width=\"{side}\" height=\"{side}\"");
        let diamond = format!(
            "path d=\"M{x} {y}m0 -{tip:.1}l{tip:.1} {tip:.1}\
             l-{tip:.1} {tip:.1}l-{tip:.1} -{tip:.1}z\""
        );
        let (element, fill, weight, dashes) = match self {
            Self::Ring => (circle, KNOWN, 0.07, "none"),
            Self::Square => (square, WARM, 0.16, "none"),
            Self::DashedRing => (circle, "transparent", 0.12, "3 3"),
            Self::Disc => (circle, COOL, 0.09, "none"),
            Self::BoldDisc => (circle, COOL, 0.24, "none"),
            Self::Diamond => (diamond, COOL, 0.12, "none"),
        };
        let weight = (weight * radius).max(0.8);
        format!(
            "<{element} fill=\"{fill}\" stroke=\"currentColor\" stroke-width=\"{weight:.1}\" \
             stroke-dasharray=\"{dashes}\"/>"
        )
    }
}

/// The middle of a legend's drawing.
pub const ICON_CENTRE: (f32, f32) = (10.0, 10.0);

pub fn icon(shape: Shape) -> String {
    shape.draw(ICON_CENTRE, 7.0)
}

/// Rows of a name and its value.
pub fn table(rows: &[(&str, String)]) -> String {
    let row = |(name, value): &(&str, String)| {
        format!(
            "<tr><th scope=\"row\" style=\"text-align:left;padding-right:1em\">{name}</th>\
             <td style=\"text-align:left\">{}</td></tr>",
            escape(value)
        )
    };
    format!("<table class=\"facts\">{}</table>", rows.iter().map(row).collect::<String>())
}

/// `1 error`, `2 errors`.
pub fn count(number: usize, noun: &str) -> String {
    match (number, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        (_, None) => format!("{number} {noun}s"),
    }
}
