//! One symbol as text: an integer, or a polynomial in the field's generator.

use agcodes::Field;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// What stands for the brackets and the comma of GAP's `Z(2,4)`, which would separate symbols.
const GAP_OPEN: &str = "Z⟨";
const GAP_CLOSE: char = '⟩';

/// Takes out the spaces of SageMath's `2*a^2 + a + 1` and the brackets of GAP's `Z(4)`, so that
/// each stays one token.
pub fn close_up_operators(line: &str) -> String {
    let line = line.replace(" + ", "+").replace(" * ", "*").replace(" ^ ", "^").replace("**", "^");
    let mut parts = line.split("Z(");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |closed, part| match part.split_once(')') {
        Some((size, rest)) if size.chars().all(|c| c.is_ascii_digit() || "^, ".contains(c)) => {
            closed
                + &format!("{GAP_OPEN}{}{GAP_CLOSE}{rest}", size.replace(',', "^").replace(' ', ""))
        }
        _ => closed + "Z(" + part,
    })
}

/// The start of a token as it was typed, for a message about it.
pub fn excerpt(token: &str) -> String {
    let token = token.replace(GAP_OPEN, "Z(").replace(GAP_CLOSE, ")");
    let mut shown: String = token.chars().take(40).flat_map(char::escape_debug).collect();
    shown.extend(token.chars().nth(40).map(|_| '…'));
    shown
}

/// The element that a token stands for, or a message that says how to write one.
pub fn parse(field: &Field, token: &str) -> Result<u16, String> {
    let shown = || excerpt(token);
    let largest = field.order() - 1;
    if let Some(value) = integer(token) {
        let element = i64::try_from(value).ok().and_then(|value| field.element(value).ok());
        return element.ok_or_else(|| {
            format!("the symbol {} is not in {field}, whose symbols are 0 to {largest}", shown())
        });
    }
    if token == "..." || token == "…" {
        return Err("`...` stands where NumPy left symbols out: print the array whole, or use numpy.savetxt".into());
    }
    let sum = token.split('+').try_fold(0, |sum, text| Some(field.add(sum, term(field, text)?)));
    sum.ok_or_else(|| {
        if token.contains(GAP_OPEN) {
            return format!("`{}` is not in {field}: GAP's Z(q) must be of that field or of a subfield", shown());
        }
        format!("`{}` is not a symbol: write 0 to {largest}, hex such as 0x{largest:x}, or a power such as a^2", shown())
    })
}

/// Decimal, hex, or a whole number in floating-point form, as `numpy.savetxt` writes it.
fn integer(token: &str) -> Option<i128> {
    if let Some(digits) = token.strip_prefix("0x").or_else(|| token.strip_prefix("0X")) {
        return digits
            .bytes()
            .all(|byte| byte.is_ascii_hexdigit())
            .then(|| i128::from_str_radix(digits, 16).ok())?;
    }
    // 1.000 is a thousand in much of the world.
    let is_ambiguous =
        token.split_once('.').is_some_and(|(whole, fraction)| whole != "0" && fraction.len() == 3);
    let whole = |value: &f64| value.is_finite() && value.fract() == 0.0 && !is_ambiguous;
    token.parse().ok().or_else(|| token.parse().ok().filter(whole).map(|value| value as i128))
}

/// `2`, `a`, `2*a^3` or `α²`; or as a system prints it, by the names in [`generator`].
fn term(field: &Field, text: &str) -> Option<u16> {
    let (digits, power) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let coefficient =
        digits.parse().ok().filter(|&c: &u16| usize::from(c) < field.characteristic());
    if power.is_empty() {
        return coefficient;
    }
    let (coefficient, power) = match digits {
        "" => (1, power),
        // `1a` is more likely hex than a product.
        _ => (coefficient?, power.strip_prefix('*').or(power.starts_with('α').then_some(power))?),
    };
    let (generator, exponent) = generator(field, power)?;
    let exponent: i64 = match exponent {
        "" => 1,
        rest => match rest.strip_prefix('^') {
            Some(digits) => digits.parse().ok()?,
            None => {
                let digit = |c| {
                    SUPERSCRIPTS.chars().position(|s| s == c).map(|d| char::from(b'0' + d as u8))
                };
                rest.chars().map(digit).collect::<Option<String>>()?.parse().ok()?
            }
        },
    };
    let exponent = exponent % (field.order() as i64 - 1) * generator;
    Some(field.mul(coefficient, field.exp(exponent)))
}

/// The power of α that the text starts with, and the rest of it. All these systems use Conway
/// polynomials unless told otherwise.
fn generator<'a>(field: &Field, text: &'a str) -> Option<(i64, &'a str)> {
    if let Some(rest) = text.strip_prefix(GAP_OPEN) {
        let (size, rest) = rest.split_once(GAP_CLOSE)?;
        let (base, exponent) = size.split_once('^').unwrap_or((size, "1"));
        let size = base.parse::<usize>().ok()?.checked_pow(exponent.parse().ok()?)?;
        let mut degrees =
            (1..=field.degree()).filter(|&degree| field.degree().is_multiple_of(degree));
        degrees.find(|&degree| field.characteristic().pow(degree as u32) == size)?;
        return Some((((field.order() - 1) / (size - 1)) as i64, rest));
    }
    // SageMath's name tells the degree. In a prime field, Magma's generator is 1 and not α.
    let sage = format!("z{}", field.degree());
    let magma = ["w", "$.1", "F.1", "K.1"].into_iter().filter(|_| field.degree() > 1);
    let mut names = ["alpha", "a", "α", &sage].into_iter().chain(magma);
    names.find_map(|name| text.strip_prefix(name)).map(|rest| (1, rest))
}
