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

use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};

use agcodes_gf::Field;

use crate::{BuildError, error::BuildErrorInternals};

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
    /// The fraction's value, if it has no variable.
    pub fn constant(&self, field: &Field) -> Option<u16> {
        let value = |polynomial: &Multivariate| {
            (highest_exponent(polynomial) == 0)
                .then(|| polynomial.values().next().copied().unwrap_or(0))
        };
        field.div(value(&self.top)?, value(&self.bottom)?)
    }
}

/// Reads a rational function of the given variables, from text without spaces. `work` counts the
/// products of terms, so that several functions can share one limit.
pub(crate) fn read_function(
    field: &Field,
    variables: &[&str],
    text: &str,
    work: &mut usize,
) -> Result<Fraction, BuildError> {
    BuildError::limit("a function's length in bytes", Some(text.len()), MAX_BYTES)?;
    let text = text.replace("**", "^");
    let mut reader = Parser { work: *work, divides: true, ..Parser::new(field, variables, &text) };
    let function = reader.sum(0)?;
    *work = reader.work;
    reader.finish().map(|()| function)
}

/// The left side minus the right side of an equation in the given variables.
pub fn parse_polynomial(
    field: &Field,
    variables: &[&str],
    text: &str,
) -> Result<Multivariate, BuildError> {
    read_equation(field, variables, text).map(|(polynomial, _)| polynomial)
}

/// The left side minus the right side of an equation, and whether the text has a part that other
/// systems read differently.
pub(crate) fn read_equation(
    field: &Field,
    variables: &[&str],
    text: &str,
) -> Result<(Multivariate, bool), BuildError> {
    BuildError::limit("the equation's length in bytes", Some(text.len()), MAX_BYTES)?;
    let text = text.split_whitespace().collect::<String>().replace("**", "^").replace("−", "-");
    let mut reader = Parser::new(field, variables, &text);
    let mut polynomial = reader.sum(0)?.top;
    if reader.eat("=") {
        let right = reader.sum(0)?.top;
        reader.add(&mut polynomial, field.neg(1), right);
        polynomial = without_zeros(polynomial);
    }
    reader.finish().map(|()| (polynomial, reader.is_ambiguous))
}

/// The highest exponent of any variable in any term.
fn highest_exponent(polynomial: &Multivariate) -> usize {
    let mut highest = 0;
    for exponents in polynomial.keys() {
        highest = exponents.iter().fold(highest, |highest, &exponent| highest.max(exponent));
    }
    highest
}

/// Drops the terms that have cancelled.
fn without_zeros(polynomial: Multivariate) -> Multivariate {
    if polynomial.values().all(|&coefficient| coefficient != 0) {
        return polynomial;
    }
    let mut nonzero = Multivariate::new();
    for (exponents, coefficient) in polynomial {
        if coefficient != 0 {
            nonzero.insert(exponents, coefficient);
        }
    }
    nonzero
}

struct Parser<'a> {
    field: &'a Field,
    variables: &'a [&'a str],
    text: &'a str,
    /// The end of `text`, which is not read yet.
    rest: &'a str,
    /// The products of two terms so far.
    work: usize,
    /// Whether the text is a function, which may divide. An equation may not.
    divides: bool,
    /// Whether the text so far has a part that other systems read differently.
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
        let mut constant = Multivariate::new();
        if value != 0 {
            constant.insert(vec![0; self.variables.len()], value);
        }
        constant
    }

    /// Adds one term. A term that cancels stays in `sum` as a 0, for [`without_zeros`] to drop.
    fn add_term(&self, sum: &mut Multivariate, exponents: Vec<usize>, coefficient: u16) {
        let entry = sum.entry(exponents).or_insert(0);
        *entry = self.field.add(*entry, coefficient);
    }

    /// Adds `factor` times each of the terms. Those that cancel stay in `sum` as zeros.
    fn add(&self, sum: &mut Multivariate, factor: u16, terms: Multivariate) {
        for (exponents, coefficient) in terms {
            self.add_term(sum, exponents, self.field.mul(factor, coefficient));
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
            for (exponents, &coefficient) in right {
                let shifted = exponents.iter().zip(shift).map(|(e, s)| e + s).collect();
                self.add_term(&mut product, shifted, self.field.mul(factor, coefficient));
            }
        }
        let product = without_zeros(product);
        let degree = highest_exponent(&product);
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
                sum.top = without_zeros(sum.top);
                sum = self.times(&sum, &Fraction { top: bottom.clone(), bottom })?;
            }
            self.add(&mut sum.top, if negative { self.field.neg(1) } else { 1 }, top);
        }
        Ok(Fraction { top: without_zeros(sum.top), ..sum })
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

    /// Whether a letter with Singular's exponent comes next. `x1` and `x2^3` do not count, since
    /// Singular never writes them and they look like numbered variables. `a3` does not count
    /// either, as it usually names a coefficient.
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
            let mut variable = Multivariate::new();
            variable.insert(exponents.collect(), 1);
            Ok(self.whole(variable))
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
