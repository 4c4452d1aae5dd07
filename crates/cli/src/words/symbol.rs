//! One symbol as text: an integer, or a polynomial in the field's generator.

use agcodes::Field;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Takes out the spaces of SageMath's `2*a^2 + a + 1`, so that it stays one token.
pub fn close_up_operators(line: &str) -> String {
    line.replace(" + ", "+").replace(" * ", "*").replace(" ^ ", "^").replace("**", "^")
}

pub fn excerpt(token: &str) -> String {
    let mut shown: String = token.chars().take(40).flat_map(char::escape_debug).collect();
    shown.extend(token.chars().nth(40).map(|_| '…'));
    shown
}

pub fn parse(field: &Field, token: &str) -> Result<u16, String> {
    let (shown, largest) = (|| excerpt(token), field.order() - 1);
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

/// `2`, `a`, `2*a^3`, `α²`, or SageMath's default `z4^2` in a field of degree 4.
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
    let names = ["alpha", "a", "α", &format!("z{}", field.degree())];
    let exponent: i64 = match names.iter().find_map(|name| power.strip_prefix(name))? {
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
    Some(field.mul(coefficient, field.exp(exponent)))
}
