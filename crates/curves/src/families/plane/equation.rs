//! A recursive-descent reader of polynomial equations and of rational functions.
//!
//! ```text
//! equation = sum ["=" sum]      sum    = ["+" | "-"] product {("+" | "-") product}
//! product  = power {["*"] power}   power  = atom [("^" | "**") number]
//! atom     = number | variable | "a" | "α" | "(" sum ")"
//! ```
//!
//! As in Singular, `x3` is x^3. A *function* is a sum in which `/` may stand for `*`, and an
//! exponent may be negative.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    format,
    string::String,
    vec,
    vec::Vec,
};

use agcodes_gf::Field;

use crate::{BuildError, internal::BuildErrorInternals};

const MAX_BYTES: usize = 4096;
const MAX_DEGREE: usize = 65536;
const MAX_DEPTH: usize = 32;
/// The most products of two terms in expanding one equation.
const MAX_WORK: usize = 1 << 18;

/// A polynomial in several variables: its nonzero coefficients, by exponents.
pub type Multivariate = BTreeMap<Vec<usize>, u16>;

/// A quotient of two polynomials, not in lowest terms. In an equation the denominator stays 1.
#[derive(Clone)]
pub(crate) struct Fraction {
    pub top: Multivariate,
    pub bottom: Multivariate,
}

impl Fraction {
    /// Its value, if it has no variable.
    pub fn constant(&self, field: &Field) -> Option<u16> {
        let value = |polynomial: &Multivariate| {
            let is_constant = polynomial.keys().flatten().all(|&exponent| exponent == 0);
            is_constant.then(|| polynomial.values().next().copied().unwrap_or(0))
        };
        field.div(value(&self.top)?, value(&self.bottom)?)
    }
}

/// A function of x and y, or a quotient of forms of one degree in x, y and z, from text without
/// spaces. `work` counts the products of terms so far.
pub(crate) fn read_function(
    field: &Field,
    text: &str,
    work: &mut usize,
) -> Result<Fraction, BuildError> {
    BuildError::limit("a function's length in bytes", Some(text.len()), MAX_BYTES)?;
    let text = text.replace("**", "^");
    let is_projective = text.contains('z');
    let variables = if is_projective { &["x", "y", "z"][..] } else { &["x", "y"] };
    let mut reader = Parser { work: *work, divides: true, ..Parser::new(field, variables, &text) };
    let Fraction { top, bottom } = reader.sum(0)?;
    *work = reader.work;
    reader.finish()?;
    if !is_projective {
        return Ok(Fraction { top, bottom });
    }
    let terms = top.keys().chain(bottom.keys());
    let degrees: BTreeSet<usize> = terms.map(|exponents| exponents.iter().sum()).collect();
    if degrees.len() > 1 {
        let expected = "a function of x and y, or a quotient of two forms of the same degree in X, \
            Y and Z, such as X/Z";
        return Err(reader.refusal(expected.into()));
    }
    // The terms of a form differ in their powers of x and y, so none merge at z = 1.
    let at_one = |form: Multivariate| form.into_iter().map(|(e, c)| (e[..2].to_vec(), c)).collect();
    Ok(Fraction { top: at_one(top), bottom: at_one(bottom) })
}

/// The left side minus the right side of an equation in the given variables.
pub fn parse_polynomial(
    field: &Field,
    variables: &[&str],
    text: &str,
) -> Result<Multivariate, BuildError> {
    read(field, variables, text).map(|(polynomial, _)| polynomial)
}

/// The same, and whether the text has a part that other systems read differently.
pub(super) fn read(
    field: &Field,
    variables: &[&str],
    text: &str,
) -> Result<(Multivariate, bool), BuildError> {
    BuildError::limit("the equation's length in bytes", Some(text.len()), MAX_BYTES)?;
    let text = text.split_whitespace().collect::<String>().replace("**", "^").replace('−', "-");
    let mut reader = Parser::new(field, variables, &text);
    let mut polynomial = reader.sum(0)?.top;
    if reader.eat("=") {
        let right = reader.sum(0)?.top;
        reader.add(&mut polynomial, field.neg(1), right);
    }
    reader.finish().map(|()| (polynomial, reader.is_ambiguous))
}

struct Parser<'a> {
    field: &'a Field,
    variables: &'a [&'a str],
    text: &'a str,
    rest: &'a str,
    work: usize,
    /// Whether the text is a function, and no equation.
    divides: bool,
    is_ambiguous: bool,
}

impl<'a> Parser<'a> {
    fn new(field: &'a Field, variables: &'a [&'a str], text: &'a str) -> Self {
        Self { field, variables, text, rest: text, work: 0, divides: false, is_ambiguous: false }
    }

    fn finish(&self) -> Result<(), BuildError> {
        match self.rest.chars().next() {
            None => Ok(()),
            Some('0'..='9') => Err(self.expected("^ for a power, or * for a product,")),
            Some('/') => Err(self.expected("both sides multiplied by the denominator,")),
            Some(_) => Err(self.expected("+, - or the end")),
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> BuildError {
        let place = match self.rest.chars().next() {
            Some(next) => format!("in place of `{}`", next.escape_debug()),
            None => "at the end".into(),
        };
        self.refusal(format!("{what} {place}"))
    }

    fn refusal(&self, expected: String) -> BuildError {
        BuildError::invalid(if self.divides { "function" } else { "equation" }, self.text, expected)
    }

    fn whole(&self, top: Multivariate) -> Fraction {
        Fraction { top, bottom: self.constant(1) }
    }

    fn times(&mut self, left: &Fraction, right: &Fraction) -> Result<Fraction, BuildError> {
        let top = self.multiply(&left.top, &right.top)?;
        if !self.divides {
            return Ok(self.whole(top));
        }
        Ok(Fraction { top, bottom: self.multiply(&left.bottom, &right.bottom)? })
    }

    fn inverse(&self, Fraction { top, bottom }: Fraction) -> Result<Fraction, BuildError> {
        if top.is_empty() {
            return Err(self.refusal("no division by 0".into()));
        }
        Ok(Fraction { top: bottom, bottom: top })
    }

    fn constant(&self, value: u16) -> Multivariate {
        (value != 0).then(|| (vec![0; self.variables.len()], value)).into_iter().collect()
    }

    fn add(
        &self,
        sum: &mut Multivariate,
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
        left: &Multivariate,
        right: &Multivariate,
    ) -> Result<Multivariate, BuildError> {
        let work = left.len().checked_mul(right.len()).and_then(|work| work.checked_add(self.work));
        self.work =
            BuildError::limit("the number of terms in expanding the equation", work, MAX_WORK)?;
        let mut product = Multivariate::new();
        for (shift, &factor) in left {
            let shifted =
                |exponents: &[usize]| exponents.iter().zip(shift).map(|(e, s)| e + s).collect();
            self.add(&mut product, factor, right.iter().map(|(e, &c)| (shifted(e), c)));
        }
        let degree = product.keys().flatten().copied().max().unwrap_or(0);
        BuildError::limit("the equation's degree", Some(degree), MAX_DEGREE).map(|_| product)
    }

    fn sum(&mut self, depth: usize) -> Result<Fraction, BuildError> {
        BuildError::limit("the depth of brackets", Some(depth), MAX_DEPTH)?;
        let mut sum = self.whole(Multivariate::new());
        for index in 0.. {
            let negative = self.eat("-");
            if !negative && !self.eat("+") && index > 0 {
                break;
            }
            let Fraction { mut top, bottom } = self.product(depth)?;
            if bottom != sum.bottom {
                top = self.multiply(&top, &sum.bottom)?;
                sum = self.times(&sum, &Fraction { top: bottom.clone(), bottom })?;
            }
            self.add(&mut sum.top, if negative { self.field.neg(1) } else { 1 }, top);
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Fraction, BuildError> {
        let mut product = self.power(depth)?;
        loop {
            let factor = if self.divides && self.eat("/") {
                let divisor = self.power(depth)?;
                self.inverse(divisor)?
            } else if self.eat("*")
                || self.rest.starts_with(|c: char| c == '(' || c.is_alphabetic())
            {
                self.power(depth)?
            } else {
                return Ok(product);
            };
            product = self.times(&product, &factor)?;
        }
    }

    fn power(&mut self, depth: usize) -> Result<Fraction, BuildError> {
        let has_bare_exponent = self.has_bare_exponent();
        let mut base = self.atom(depth)?;
        if !self.eat("^") && !has_bare_exponent {
            return Ok(base);
        }
        self.is_ambiguous |= has_bare_exponent;
        if self.divides && self.eat("-") {
            base = self.inverse(base)?;
        }
        let exponent = self.number().ok_or_else(|| self.expected("an exponent below 2^32"))?;
        let mut power = self.whole(self.constant(1));
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.times(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.times(&power, &base)?;
            }
        }
        Ok(power)
    }

    /// Whether a letter with Singular's exponent comes next. Singular never writes `x1` or `x2^3`,
    /// which look like numbered variables; nor is `a3` taken, as it mostly names a coefficient.
    fn has_bare_exponent(&self) -> bool {
        let are_letters = self.variables.iter().all(|variable| variable.len() == 1);
        let digits = self.variables.iter().find_map(|variable| self.rest.strip_prefix(variable));
        digits.filter(|_| are_letters).is_some_and(|digits| {
            let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            let exponent = digits[..digits.len() - after.len()].parse::<u32>();
            exponent.is_ok_and(|exponent| exponent > 1) && !after.starts_with('^')
        })
    }

    fn number(&mut self) -> Option<u32> {
        let end = self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len());
        let number = self.rest[..end].parse().ok()?;
        self.rest = &self.rest[end..];
        Some(number)
    }

    fn atom(&mut self, depth: usize) -> Result<Fraction, BuildError> {
        let fitting =
            (0..self.variables.len()).filter(|&i| self.rest.starts_with(self.variables[i]));
        if let Some(index) = fitting.max_by_key(|&i| self.variables[i].len()) {
            self.eat(self.variables[index]);
            let exponents = (0..self.variables.len()).map(|i| usize::from(i == index));
            Ok(self.whole(Multivariate::from([(exponents.collect(), 1)])))
        } else if let Some(number) = self.number() {
            // SageMath, GAP and Magma take an integer modulo p.
            self.is_ambiguous |= number as usize >= self.field.characteristic();
            Ok(self.whole(self.constant(self.field.element(number.into())?)))
        } else if self.eat("a") || self.eat("α") {
            Ok(self.whole(self.constant(self.field.exp(1))))
        } else if self.eat("(") {
            let inner = self.sum(depth + 1)?;
            if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) }
        } else {
            Err(self.expected(&format!("{}, a field element or `(`", self.variables.join(", "))))
        }
    }
}
