//! A recursive-descent reader of polynomial equations.
//!
//! ```text
//! equation = sum ["=" sum]      sum    = ["+" | "-"] product {("+" | "-") product}
//! product  = power {["*"] power}   power  = atom [("^" | "**") number]
//! atom     = number | variable | "a" | "α" | "(" sum ")"
//! ```

use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};

use agcodes_gf::Field;

use crate::BuildError;

const MAX_BYTES: usize = 4096;
const MAX_DEGREE: usize = 65536;
const MAX_DEPTH: usize = 32;
/// The most products of two terms in expanding one equation.
const MAX_WORK: usize = 1 << 18;

/// Nonzero coefficients by exponents.
type Polynomial = BTreeMap<Vec<usize>, u16>;

/// The left side minus the right side of an equation in the given variables.
pub fn parse_polynomial(
    field: &Field,
    variables: &[&str],
    text: &str,
) -> Result<Polynomial, BuildError> {
    BuildError::limit("the equation's length in bytes", Some(text.len()), MAX_BYTES)?;
    let text = text.split_whitespace().collect::<String>().replace("**", "^").replace('−', "-");
    let mut reader = Reader { field, variables, text: &text, rest: &text, work: 0 };
    let mut polynomial = reader.sum(0)?;
    if reader.eat("=") {
        let right = reader.sum(0)?;
        reader.add(&mut polynomial, field.neg(1), right);
    }
    if reader.rest.is_empty() { Ok(polynomial) } else { Err(reader.expected("+, - or the end")) }
}

struct Reader<'a> {
    field: &'a Field,
    variables: &'a [&'a str],
    text: &'a str,
    rest: &'a str,
    work: usize,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> BuildError {
        let place = match self.rest.chars().next() {
            Some(next) => format!("in place of `{}`", next.escape_debug()),
            None => "at the end".into(),
        };
        BuildError::invalid("equation", self.text, format!("{what} {place}"))
    }

    fn constant(&self, value: u16) -> Polynomial {
        (value != 0).then(|| (vec![0; self.variables.len()], value)).into_iter().collect()
    }

    fn add(
        &self,
        sum: &mut Polynomial,
        factor: u16,
        terms: impl IntoIterator<Item = (Vec<usize>, u16)>,
    ) {
        for (exponents, coefficient) in terms {
            let old = sum.remove(&exponents).unwrap_or(0);
            let new = self.field.add(old, self.field.mul(factor, coefficient));
            if new != 0 {
                sum.insert(exponents, new);
            }
        }
    }

    fn multiply(
        &mut self,
        left: &Polynomial,
        right: &Polynomial,
    ) -> Result<Polynomial, BuildError> {
        let work = Some(self.work + left.len() * right.len());
        self.work =
            BuildError::limit("the number of terms in expanding the equation", work, MAX_WORK)?;
        let mut product = Polynomial::new();
        for (shift, &factor) in left {
            let shifted =
                |exponents: &[usize]| exponents.iter().zip(shift).map(|(e, s)| e + s).collect();
            self.add(&mut product, factor, right.iter().map(|(e, &c)| (shifted(e), c)));
        }
        let degree = product.keys().flatten().copied().max().unwrap_or(0);
        BuildError::limit("the equation's degree", Some(degree), MAX_DEGREE).map(|_| product)
    }

    fn sum(&mut self, depth: usize) -> Result<Polynomial, BuildError> {
        BuildError::limit("the depth of brackets", Some(depth), MAX_DEPTH)?;
        let mut sum = Polynomial::new();
        for index in 0.. {
            let negative = self.eat("-");
            if !negative && !self.eat("+") && index > 0 {
                break;
            }
            let term = self.product(depth)?;
            self.add(&mut sum, if negative { self.field.neg(1) } else { 1 }, term);
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Polynomial, BuildError> {
        let mut product = self.power(depth)?;
        // A digit may not follow unannounced: `x2` is more likely x^2 than 2x.
        while self.eat("*") || self.rest.starts_with(|c: char| c == '(' || c.is_alphabetic()) {
            let factor = self.power(depth)?;
            product = self.multiply(&product, &factor)?;
        }
        Ok(product)
    }

    fn power(&mut self, depth: usize) -> Result<Polynomial, BuildError> {
        let base = self.atom(depth)?;
        if !self.eat("^") {
            return Ok(base);
        }
        let exponent = self.number().ok_or_else(|| self.expected("an exponent below 2^32"))?;
        let mut power = self.constant(1);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.multiply(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.multiply(&power, &base)?;
            }
        }
        Ok(power)
    }

    fn number(&mut self) -> Option<u32> {
        let end = self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len());
        let number = self.rest[..end].parse().ok()?;
        self.rest = &self.rest[end..];
        Some(number)
    }

    fn atom(&mut self, depth: usize) -> Result<Polynomial, BuildError> {
        let fitting =
            (0..self.variables.len()).filter(|&i| self.rest.starts_with(self.variables[i]));
        if let Some(index) = fitting.max_by_key(|&i| self.variables[i].len()) {
            self.eat(self.variables[index]);
            let exponents = (0..self.variables.len()).map(|i| usize::from(i == index));
            Ok(Polynomial::from([(exponents.collect(), 1)]))
        } else if let Some(number) = self.number() {
            Ok(self.constant(self.field.element(number.into())?))
        } else if self.eat("a") || self.eat("α") {
            Ok(self.constant(self.field.exp(1)))
        } else if self.eat("(") {
            let inner = self.sum(depth + 1)?;
            if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) }
        } else {
            Err(self.expected(&format!("{}, a field element or `(`", self.variables.join(", "))))
        }
    }
}
