//! Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*, §6.5: the
//! Hermitian code over GF(4), decoded by majority voting. In symbols, 2 is α and 3 is α².

use agcodes::Code;

fn main() -> Result<(), agcodes::Error> {
    let code: Code = "hermitian:q=2,G=3Q".parse()?;
    print!("{}", code.explain(&[1, 1, 1], &[1, 0, 0, 2, 0, 0, 0, 0])?);

    // The trace holds the same steps as data. This word makes the candidates disagree.
    println!("\nThe votes on the error (1, α, 0, 0, 0, 0, 0, 0):");
    for round in code.trace(&[1, 2, 0, 0, 0, 0, 0, 0], &[])?.rounds() {
        let votes: Vec<_> = round
            .candidates()
            .iter()
            .map(|candidate| code.field().display(candidate.vote()))
            .collect();
        println!("  syndrome {}: {}", round.unknown(), votes.join(", "));
    }
    Ok(())
}
