//! A text that explains one transmission, from the curve's points to the recovered message.

use alloc::{format, string::String, vec, vec::Vec};

use agcodes_curves::internal::PointInternals;
use agcodes_decode::{subscript, tuple};

use crate::{Code, Encoder, Encoding, Error, internal::ErrorInternals, symbols};

impl Code {
    /// Explains one transmission to a student. The text shows the points and the basis, the
    /// evaluation encoding of `message`, the addition of the n symbols of `error`, the vote on each
    /// unknown syndrome, and the recovery of the message. It fails for the codes that
    /// [`trace`](Self::trace) refuses, such as those longer than 512. The wording may change
    /// between releases.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// let text = code.explain(&[1, 1, 1], &[1, 0, 0, 2, 0, 0, 0, 0])?;
    /// assert!(text.contains("Candidate (3, 3) predicts the entry α² and votes for s₆ = α"));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn explain(&self, message: &[u16], error: &[u16]) -> Result<String, Error> {
        self.refuse_if_derived("an explanation")?;
        let field = self.field();
        Error::check_length("error", self.n(), error.len())?;
        symbols::check(field, error)?;
        let mut encoder = Encoder::new(self, Encoding::Evaluation);
        let mut sent = vec![0; self.n()];
        encoder.encode(message, &mut sent)?;
        let received: Vec<u16> = sent.iter().zip(error).map(|(&c, &e)| field.add(c, e)).collect();
        let trace = self.trace(&received, &[])?;

        let mut text = self.describe();
        text += "\nTransmission\n";
        for (name, word) in [
            ("Message z", message),
            ("Codeword c", &sent),
            ("Error e", error),
            ("Received u = c + e", &received),
        ] {
            text += &format!("  {name} = {}\n", tuple(field, word));
        }
        text += "\nDecoding\n";
        text += "The syndromes s₁, s₂, … are the products of e with a basis of checks, and u gives the\n";
        text += "first n − k. The rank of the syndrome matrix is the weight of e. An unknown entry is a\n";
        text += "candidate if no earlier entry in its row or column raised the rank; it votes for the\n";
        text += "value that would not raise it either.\n\n";
        text += &format!("{trace}");
        if let Some(found) = trace.error().filter(|_| !self.is_cut()) {
            let word: Vec<u16> =
                received.iter().zip(found).map(|(&u, &e)| field.sub(u, e)).collect();
            let mut recovered = vec![0; self.k()];
            encoder.message(&word, &mut recovered)?;
            text += &format!(
                "Codeword u − e = {}\nMessage z = {}\n",
                tuple(field, &word),
                tuple(field, &recovered)
            );
        }
        Ok(text)
    }

    /// The opening of the explanation: the code's parameters, its points and its ordered basis.
    fn describe(&self) -> String {
        let field = self.field();
        let n = self.n();
        let k = self.k();
        let mut text = format!(
            "The code {self} is [{n}, {k}, ≥{}] over {field} and corrects {} errors.\n",
            self.distance(),
            self.radius()
        );
        if let Some(curve) = self.curve() {
            text += &format!("Its curve is {}, of genus {}.\n", curve.equation(), curve.genus());
        }
        text += "\nPoints\n";
        for (index, point) in self.points().iter().enumerate() {
            let place =
                if point.is_labelled() { point.name() } else { tuple(field, point.coordinates()) };
            text += &format!("  P{} = {place}\n", subscript(index + 1));
        }
        text += "\nOrdered basis\n";
        let orders = self.dimension_set();
        let lambda = self.lambda_counts();
        let nu = self.nu_counts();
        crate::engine::either!(&self.0.engine, engine => {
            let basis = engine.code.ordered();
            let mut values = vec![0; basis.length()];
            let mut chosen = Vec::new();
            for index in 0..values.len() {
                basis.basis_vector(index, &mut values);
                let name = format!("b{}", subscript(index + 1));
                let function = basis.function(index).map_or(String::new(), |f| format!("ev({f})"));
                let order = orders.as_ref().map_or(String::new(), |orders| format!("pole order {}, ", orders[index]));
                let values = tuple(field, &basis.kernels().symbols(&values));
                text += &format!("  {name} = {function:<10} = {values:<32} {order}#Λ = {}, #N = {}\n", lambda[index], nu[index]);
                chosen.extend(basis.chosen()[index].then_some(name));
            }
            let (role, counts) = if self.is_dual() { ("orthogonal to", "#N of the others") } else { ("spanned by", "of their #Λ") };
            text += &format!("The code is {role} {}. The order bound is the least {counts}, {}.\n", chosen.join(", "), basis.order_bound());
        });
        text
    }
}
