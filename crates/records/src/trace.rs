use agcodes::{Candidate, Round, Trace};
use serde_json::{Value, json};

/// The rounds of the matrix decoder, and the same as text.
pub fn trace(trace: &Trace) -> Value {
    let candidate =
        |c: &Candidate| json!({ "pair": c.pair(), "predicted": c.predicted(), "vote": c.vote() });
    let round = |round: &Round| {
        json!({
            "unknown": round.unknown(),
            "known_entries": round.known_entries(),
            "pairs": round.pairs(),
            "discrepancies": round.discrepancies(),
            "erased_rows": round.erased_rows(),
            "candidates": round.candidates().iter().map(candidate).collect::<Value>(),
            "result": round.result(),
        })
    };
    json!({
        "known_syndromes": trace.known_syndromes(),
        "rounds": trace.rounds().iter().map(round).collect::<Value>(),
        "error": trace.error(),
        "text": trace.to_string(),
    })
}
