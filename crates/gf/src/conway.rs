//! Conway polynomials of the proper extension fields up to 65,536 elements.
//!
//! The values are those of SageMath 10.8 (Frank Lübeck's tables).

/// Field order, and the monic polynomial's lower coefficients as base-p digits.
#[rustfmt::skip]
const TAILS: &[(u32, u32)] = &[
    (4, 3), (8, 3), (9, 8), (16, 3), (25, 22), (27, 7),
    (32, 5), (49, 45), (64, 27), (81, 56), (121, 79), (125, 18),
    (128, 3), (169, 158), (243, 7), (256, 29), (289, 275), (343, 298),
    (361, 344), (512, 17), (529, 488), (625, 122), (729, 179), (841, 698),
    (961, 902), (1024, 111), (1331, 31), (1369, 1223), (1681, 1564), (1849, 1809),
    (2048, 5), (2187, 19), (2197, 37), (2209, 2120), (2401, 276), (2809, 2599),
    (3125, 23), (3481, 3424), (3721, 3662), (4096, 235), (4489, 4223), (4913, 31),
    (5041, 4906), (5329, 5115), (6241, 6165), (6561, 593), (6859, 93), (6889, 6808),
    (7921, 7301), (8192, 27), (9409, 9317), (10201, 9799), (10609, 10511), (11449, 11023),
    (11881, 11778), (12167, 64), (12769, 11416), (14641, 1080), (15625, 1152), (16129, 16005),
    (16384, 169), (16807, 11), (17161, 16639), (18769, 17950), (19321, 19184), (19683, 76),
    (22201, 21607), (22801, 22505), (24389, 85), (24649, 23869), (26569, 25919), (27889, 27727),
    (28561, 665), (29791, 59), (29929, 29239), (32041, 30790), (32761, 32039), (32768, 53),
    (36481, 36309), (37249, 37061), (38809, 37826), (39601, 38410), (44521, 43679), (49729, 49286),
    (50653, 257), (51529, 49942), (52441, 52218), (54289, 54059), (57121, 56650), (58081, 57365),
    (59049, 2111), (63001, 60748), (65536, 45),
];

/// The table's entry for `order`, and 0 for a prime.
pub(crate) const fn extension_tail(order: u32) -> u32 {
    let mut index = 0;
    while index < TAILS.len() && TAILS[index].0 != order {
        index += 1;
    }
    if index < TAILS.len() { TAILS[index].1 } else { 0 }
}

/// The coefficients of 1, x, …, x^m of the Conway polynomial of GF(p^m).
pub(crate) fn polynomial(p: u32, order: u32) -> alloc::vec::Vec<u16> {
    let tail = if order == p { p - least_primitive_root(p) } else { extension_tail(order) };
    let places = (0..order.ilog(p)).map(|i| p.pow(i));
    let lower = places.map(|place| (tail / place % p) as u16);
    lower.chain([1]).collect()
}

fn least_primitive_root(p: u32) -> u32 {
    let generates = |g: u32| {
        let powers = core::iter::successors(Some(g), |power| Some(power * g % p));
        powers.take_while(|&power| power != 1).count() as u32 == p - 2
    };
    (1..p).find(|&g| generates(g)).unwrap_or(1)
}
