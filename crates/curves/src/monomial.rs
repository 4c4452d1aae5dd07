use alloc::{string::String, sync::Arc, vec::Vec};
use core::fmt;

/// A product of integer powers of named functions. It prints as `x^2*y`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomial {
    variables: Arc<[String]>,
    exponents: Vec<i64>,
}

impl Monomial {
    /// The names of the functions, such as `x` and `y`. Where the functions are computed and are
    /// not the curve's generators, each is spelled out, such as `(y+1)/x^2`.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// One exponent for each of the [`variables`](Self::variables).
    pub fn exponents(&self) -> &[i64] {
        &self.exponents
    }
}

/// How the other crates make monomials.
#[easy_ext::ext(MonomialInternals)]
pub impl Monomial {
    /// The product of the variables to these powers.
    fn new(variables: Arc<[String]>, exponents: Vec<i64>) -> Self {
        Self { variables, exponents }
    }

    /// This monomial times `other` to the power `times`.
    fn times(&self, other: &Self, times: i64) -> Self {
        let sums = self.exponents.iter().zip(&other.exponents).map(|(a, b)| a + times * b);
        Self::new(self.variables.clone(), sums.collect())
    }
}

impl fmt::Display for Monomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        let is_alone = self.exponents.iter().filter(|&&exponent| exponent != 0).count() == 1;
        for (variable, &exponent) in self.variables.iter().zip(&self.exponents) {
            match exponent {
                0 => continue,
                1 if is_alone => f.write_str(inside_brackets(variable).unwrap_or(variable))?,
                1 => match variable.strip_prefix("1/").filter(|_| !separator.is_empty()) {
                    Some(denominator) => write!(f, "/{denominator}")?,
                    None => write!(f, "{separator}{variable}")?,
                },
                _ => write!(f, "{separator}{variable}^{exponent}")?,
            }
            separator = "*";
        }
        if separator.is_empty() { f.write_str("1") } else { Ok(()) }
    }
}

/// The text inside the brackets, if `text` is a single sum in brackets.
pub(crate) fn inside_brackets(text: &str) -> Option<&str> {
    text.strip_prefix('(')?.strip_suffix(')').filter(|inside| !inside.contains(['(', ')']))
}
