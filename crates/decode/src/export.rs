//! Builds a code's tables for the plain decoder of `agcodes-micro`, whose `v1.rs` says what they
//! mean.
//!
//! Each product y_i·n_j is interpolated from its values. The fast decoder derives its products from
//! the ring's generators instead, so the two share no table and can check each other.

use alloc::{string::String, vec, vec::Vec};

use agcodes_codes::{
    LinearCode,
    curve::{CurveCode, Module, Relation},
    cut::Positions,
};
use agcodes_gf::kernels::Kernels;
use agcodes_micro::{
    internal::{BinaryField, Filling, Space, Steps},
    v1::{Basis, Relations, Tables},
};

/// The data that a [`Tables`] borrows. All symbols are in their public form.
#[derive(Default)]
pub struct OwnedTables {
    name: String,
    modulus: u16,
    k: usize,
    max_erasures: usize,
    genus: usize,
    positions: Vec<u16>,
    x: Vec<u8>,
    ring: OwnedBasis,
    checks: OwnedBasis,
    check_counts: Vec<u16>,
    vanishing_degrees: Vec<u16>,
    starts: Vec<u32>,
    degree_offsets: Vec<u16>,
    coefficients: Vec<u8>,
    parity_steps: Vec<u8>,
}

#[derive(Default)]
struct OwnedBasis {
    degrees: Vec<u16>,
    values: Vec<u8>,
}

impl OwnedTables {
    /// The most classes that a code may have, since each stored step of the encoder holds a class
    /// in one byte.
    pub const MAX_MULTIPLICITY: usize = 256;
    /// The limit on n + 4g + a, where n is the length before shortening and puncturing. That sum
    /// bounds every degree, and degrees are stored in 16 bits.
    pub const MAX_DEGREE: usize = u16::MAX as usize;

    /// Builds the tables of `code`, shortened and punctured as `cut` says. The code must have
    /// graded checks and be within `MAX_MULTIPLICITY` and `MAX_DEGREE`. Over a field that is not
    /// GF(2^m) the tables are good only for voting, as the encoder's steps are left out.
    // With `inline` this is compiled in `agcodes-core`, which has already compiled the generic code
    // for `CurveCode<u8>`.
    #[inline]
    pub fn new(name: String, code: &CurveCode<u8>, cut: &Positions, max_erasures: usize) -> Self {
        let (kernels, checks, ring) = (code.kernels(), code.checks(), code.ring());
        let module = &checks.module;
        let parity = (0..cut.kept.len()).filter(|own| cut.message.binary_search(own).is_err());
        let positions: Vec<usize> = cut.message.iter().copied().chain(parity).collect();
        let sent = positions.iter().map(|&position| cut.kept[position]);
        let points: Vec<usize> = sent.chain(cut.punctured.iter().copied()).collect();
        let field = kernels.public_field();
        let mut own = Self {
            name,
            modulus: field.modulus().iter().rfold(0, |high, &bit| high << 1 | bit),
            k: cut.message.len(),
            max_erasures,
            genus: ring.genus(),
            positions: narrow(positions),
            x: public(kernels, points.iter().map(|&point| module.grid.x(point))),
            ring: OwnedBasis::new(&ring, &points),
            checks: OwnedBasis::new(module, &points),
            check_counts: narrow(checks.staircase.classes().map(|range| range.len())),
            vanishing_degrees: narrow(module.vanishing_degrees().iter().copied()),
            starts: vec![0],
            ..Self::default()
        };
        for relation in relations(&ring, module, own.tables().most_steps()) {
            own.degree_offsets.extend(narrow(relation.iter().map(|term| term.0)));
            own.coefficients.extend(public(kernels, relation.iter().map(|term| term.1)));
            own.starts.push(own.degree_offsets.len() as u32);
        }
        if field.characteristic() == 2 {
            own.parity_steps = parity_steps(&own.tables());
        }
        own
    }

    pub fn tables(&self) -> Tables<'_> {
        Tables {
            name: &self.name,
            modulus: self.modulus,
            n: self.positions.len(),
            k: self.k,
            max_erasures: self.max_erasures,
            genus: self.genus,
            positions: &self.positions,
            x: &self.x,
            ring: Basis { degrees: &self.ring.degrees, values: &self.ring.values },
            checks: Basis { degrees: &self.checks.degrees, values: &self.checks.values },
            check_counts: &self.check_counts,
            vanishing_degrees: &self.vanishing_degrees,
            relations: Relations {
                starts: &self.starts,
                drops: &self.degree_offsets,
                coefficients: &self.coefficients,
            },
            parity_steps: &self.parity_steps,
        }
    }
}

impl OwnedBasis {
    fn new(module: &Module<u8>, points: &[usize]) -> Self {
        let at_point = |&point: &usize| {
            let cell = module.grid.cell(point);
            (0..module.multiplicity()).map(move |class| module.values(class)[cell])
        };
        Self {
            degrees: narrow(module.apery.iter().copied()),
            values: public(&module.grid.kernels, points.iter().flat_map(at_point)),
        }
    }
}

/// Lists the a² products y_i·n_j, and then each class's lowest function that vanishes at all
/// points. Any of these whose degree is `end` or more is left empty, as the decoder never reaches
/// it.
#[inline]
fn relations(ring: &Module<u8>, checks: &Module<u8>, end: usize) -> Vec<Relation<u8>> {
    let a = checks.multiplicity();
    let product = |index: usize| {
        let (i, j) = (index / a, index % a);
        let degree = ring.apery[i] + checks.apery[j];
        if degree >= end {
            return Vec::new();
        }
        let mut cells = checks.values(j).to_vec();
        checks.grid.kernels.mul(&mut cells, ring.values(i));
        checks.expand(&cells, degree).expect("degrees add up in a graded module")
    };
    let vanishing = checks.vanishing_relations().into_iter().zip(checks.vanishing_degrees());
    let vanishing = vanishing.map(|(terms, &degree)| if degree < end { terms } else { Vec::new() });
    (0..a * a).map(product).chain(vanishing).collect()
}

/// Records the steps by which the encoder of `agcodes-micro` solves for the parity symbols and the
/// punctured ones, as if they were erased.
fn parity_steps(tables: &Tables) -> Vec<u8> {
    let mut indices = tables.k..tables.x.len();
    let mut steps = vec![0; Steps::space(tables, indices.len())];
    let (field, mut work) = (BinaryField::new(tables.modulus), vec![0; Filling::space(tables)]);
    let mut filling = Filling::new(&field, tables, &mut Space(&mut work));
    filling.plan(&mut indices, &mut steps).expect("the parity's columns are independent");
    steps
}

fn public(kernels: &Kernels<u8>, elements: impl Iterator<Item = u8>) -> Vec<u8> {
    let mut symbols: Vec<u8> = elements.collect();
    kernels.export(&mut symbols);
    symbols
}

fn narrow(numbers: impl IntoIterator<Item = usize>) -> Vec<u16> {
    let narrow = |number: usize| number.try_into().expect("the code is within the limits");
    numbers.into_iter().map(narrow).collect()
}
