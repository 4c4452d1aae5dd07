//! What the two coset bounds share. The search and its proof are with the divisor classes.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use agcodes_semigroups::{
    Divisor, Error, Place,
    internal::{CosetBound, CosetBounds, CosetStep, CosetSteps},
};

use crate::{
    Datum, Family, Member, Witness,
    bound::Proof,
    by_class,
    internal::WitnessInternals,
    rules::{Column, Prover},
    witness::MAX_PRINTED,
};

pub(crate) fn prove(
    family: &Family,
    member: Member,
    steps: CosetSteps,
) -> Result<Option<Proof>, Error> {
    family.as_dual_code(member, |divisor| {
        let CosetBound { value, steps } = family.classes()?.coset_bound(divisor, steps)?;
        let data = vec![
            ("divisor", Datum::Text(divisor.to_string())),
            ("steps", Datum::List(steps.iter().map(record).collect())),
        ];
        Ok(Some(Proof::new(value as i64, Witness::spelled(summary(divisor, &steps), data))))
    })
}

pub(crate) fn column(
    prover: &mut impl Prover,
    family: &Family,
    members: &[Member],
    steps: CosetSteps,
) -> Result<Column, Error> {
    let goppa = |checks| family.dual_goppa(checks).max(1);
    by_class::column(prover, family, members, |classes| classes.coset_table(steps), goppa)
}

fn letters(places: &[Place]) -> String {
    places.iter().map(ToString::to_string).collect()
}

fn record(CosetStep { divisor, places, path }: &CosetStep) -> Datum {
    let mut parts = vec![
        ("divisor", Datum::Text(divisor.to_string())),
        ("places", Datum::Text(letters(places))),
        ("skipped", Datum::Flag(path.is_none())),
    ];
    if let Some(path) = path {
        parts.push(("count", Datum::Number(path.count as i64)));
        parts.push(("start", Datum::Text(path.start.to_string())));
        parts.push(("path", Datum::Text(letters(&path.rises))));
    }
    Datum::Record(parts)
}

/// Each step that loses words, as its places and its count.
fn summary(divisor: Divisor, steps: &[CosetStep]) -> String {
    let spell =
        |step: &CosetStep| Some(format!("{}:{}", letters(&step.places), step.path.as_ref()?.count));
    let mut counts: Vec<String> = steps.iter().filter_map(spell).take(MAX_PRINTED + 1).collect();
    if let Some(surplus) = counts.get_mut(MAX_PRINTED) {
        *surplus = "…".into();
    }
    match counts.is_empty() {
        true => format!("dual of {divisor}, no count needed"),
        false => format!("dual of {divisor}, counts {}", counts.join(", ")),
    }
}
