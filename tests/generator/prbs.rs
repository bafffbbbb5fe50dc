//! The PRBS rule: what others have published, its polynomials, and its long fills.

use crate::common::{rule::STANDARD, *};
use crseq::{Error, Format, Generator, Kernel, Rule};
use fastrand::Rng;

fn standard(order: u32) -> Generator {
    Generator::new(order, Rule::Prbs, None).unwrap()
}

fn spelled(order: u32, polynomial: &str) -> Result<String, Error> {
    Ok(Generator::new(order, Rule::Prbs, Some(polynomial))?.join().unwrap().to_string())
}

fn pam4(mut generator: Generator, position: u64, count: usize) -> String {
    let mut symbols = vec![0; count];
    generator.seek(position).unwrap();
    generator.fill_as(Format::Pam4Gray, 2 * count, &mut symbols).unwrap();
    text(&symbols)
}

#[test]
fn it_gives_the_published_vectors() {
    // As ETSI TS 102 361-1 prints it.
    let mut prbs9 = standard(9);
    let words = [0; 3].map(|_| prbs9.next_bits(32).unwrap());
    assert_eq!(words, [0xff83_df17, 0x3209_4ed1, 0xe7cd_8a91]);

    let (mut cc1101, mut bytes) = (Spec::joined(9, Rule::Prbs, "x^9+x^4+1").generator(), [0; 4]);
    cc1101.fill_as(Format::PackedLsb, 32, &mut bytes).unwrap();
    assert_eq!(bytes, [0xff, 0xe1, 0x1d, 0x9a]);

    assert_eq!(pam4(standard(13), 3454, 46), "1031320220111130103121231210012102121023131112");
    let mut inverted = standard(31);
    inverted.set_inverted(true);
    assert_eq!(pam4(inverted, 31, 50), "22222222222222012222222222220002222222222201201222");
}

#[test]
fn every_order_has_a_primitive_default() {
    for order in 0..70 {
        let found = Generator::new(order, Rule::Prbs, None).map(|g| g.join().unwrap().to_string());
        let expected = match rule::default_polynomial(order) {
            Some(polynomial) => Ok(spelled(order, polynomial).unwrap()),
            None => Err(Error::PrbsOrder),
        };
        assert_eq!(found, expected);
    }
    let period = standard(31).period();
    assert_eq!((period.bits(), period.to_string()), (Some(0x7fff_ffff), "2^31 - 1".into()));
}

#[test]
fn a_polynomial_is_read_in_any_spelling_and_written_in_one() {
    for polynomial in ["1+x+x^2+x^12+x^13", " X^13 + x^12\t+ X ^ 2+x^1 + x^0 "] {
        assert_eq!(spelled(13, polynomial).unwrap(), "x^13+x^12+x^2+x+1");
    }
    let padded = format!("x^7+x^6+1{:1000}", "");
    let malformed = ["", "0xc1", "7,6", "x7+x6+1", "x^7+x^6+", "x^7++1", "x^7+x^+1", "x^7-x^6+1"];
    let misleading = ["x^7+x^6+x^6+1", "x^7+x^6+1+x^0", "x^0 7+x^6+1", "x^7+x^-6+1", &padded];
    for polynomial in malformed.into_iter().chain(misleading) {
        assert_eq!(spelled(7, polynomial), Err(Error::PolynomialSyntax), "{polynomial}");
    }
    for polynomial in ["1", "x^9+x^5+1", "x^71+x^6+1", "x^4294967303+x^6+1"] {
        assert_eq!(spelled(7, polynomial), Err(Error::PolynomialDegree), "{polynomial}");
    }
    for polynomial in ["x^7", "x^7+x^6", "x^7+1", "x^7+x^2+1"] {
        assert_eq!(spelled(7, polynomial), Err(Error::PolynomialNotPrimitive), "{polynomial}");
    }
}

#[test]
fn it_takes_just_the_polynomials_that_give_a_full_period() {
    for order in 3..=12 {
        for middle in 0..1u32 << (order - 1) {
            let lags = (1..order).rev().filter(|lag| (middle >> (lag - 1)) & 1 == 1);
            let terms: String = lags.map(|lag| format!("x^{lag}+")).collect();
            let spec = Spec::joined(order, Rule::Prbs, &format!("x^{order}+{terms}1"));
            let mut reference = spec.reference();
            let period = (1..).find(|_| (reference.next_bit(), !reference.window.contains(&0)).1);
            let is_taken = spelled(order, spec.join.as_ref().unwrap()).is_ok();
            assert_eq!(is_taken, period == Some(spec.period()), "{spec:?}");
        }
    }
    // Each is irreducible, and only the first two are primitive.
    for (order, lag) in [(60, 1), (63, 62), (28, 1), (46, 1), (62, 29), (63, 11)] {
        let is_taken = spelled(order, &format!("x^{order}+x^{lag}+1")).is_ok();
        assert_eq!(is_taken, [(60, 1), (63, 62)].contains(&(order, lag)), "{order} {lag}");
    }
}

#[test]
fn the_window_of_zeros_is_refused() {
    let mut generator = standard(15);
    assert_eq!(generator.set_window(&[0, 1]), Err(Error::ZeroWindow));
    assert_eq!(generator.locate(&[0, 1], 15), Err(Error::ZeroWindow));
    assert_eq!(generator.locate(&[0; 8], 64), Err(Error::ZeroWindow));
    assert_eq!((generator.tell(), window_of(&generator)), (Ok(0), vec![0xff, 0xfe]));
}

#[test]
fn long_fills_follow_the_rule_at_any_alignment() {
    let mut rng = Rng::with_seed(30);
    let mut specs = STANDARD.map(|(order, _)| Spec::new(order, Rule::Prbs)).to_vec();
    specs.extend(["x^63+x+1", "x^63+x^62+1"].map(|text| Spec::joined(63, Rule::Prbs, text)));
    for (order, terms) in [(3, 3), (6, 5), (8, 5), (32, 5), (32, 13), (47, 21), (61, 9), (63, 200)]
    {
        specs.push(Spec::prbs(order, terms, &mut rng));
    }
    for spec in specs {
        let window = spec.random_window(&mut rng);
        let bits = spec.reference_at(&window).take(600_000);
        for kernel in Kernel::available() {
            for format in [Format::PackedMsb, Format::PackedLsb].repeat(4) {
                let (mut generator, invert) = (spec.generator_at(&window), rng.u8(..2));
                generator.set_kernel(kernel).unwrap();
                generator.set_inverted(invert == 1);
                let lead = take(&mut generator, rng.usize(..100)).len();
                let (end, offset) = (lead + rng.usize(60_000..590_000), rng.usize(..64));
                let expected: Vec<_> = bits[lead..end + 99].iter().map(|b| b ^ invert).collect();
                let (body, rest) = expected.split_at(end - lead);
                let mut buffer = vec![0; offset + body.len().div_ceil(8)];
                generator.fill_as(format, body.len(), &mut buffer[offset..]).unwrap();
                assert_same(&buffer[offset..], &encode(format, body), (&spec, kernel, format));
                assert_same(&take(&mut generator, 99), rest, (&spec, kernel));
            }
        }
    }
}

#[test]
fn locate_undoes_seek_at_every_order() {
    let mut rng = Rng::with_seed(31);
    for order in (3..=32).chain([31; 20]) {
        let spec = Spec::random(order, Rule::Prbs, &mut rng);
        let mut generator = spec.generator();
        for position in [0, 1, u64::MAX, rng.u64(..), rng.u64(..)] {
            generator.seek(position).unwrap();
            let found = generator.locate(&window_of(&generator), spec.n());
            assert_eq!(found, Ok(position % spec.period()), "{spec:?}");
        }
    }
}

/// The window at a position, by the matrix of one step of the rule, squared for each binary digit.
fn window_by_matrix(spec: &Spec, position: u64) -> Vec<u8> {
    let times = |matrix: &[Vec<u8>], window: &[u8]| {
        let columns = matrix.iter().zip(window).filter(|(_, bit)| **bit == 1);
        columns.fold(vec![0; spec.n()], |sum, (column, _)| {
            sum.iter().zip(column).map(|(sum, bit)| sum ^ bit).collect()
        })
    };
    let unit = |one| (0..spec.n()).map(|i| u8::from(i == one)).collect::<Vec<_>>();
    let step = |one| spec.reference_at(&unit(one)).take(spec.n() + 1).split_off(1);
    let (mut matrix, mut window) = ((0..spec.n()).map(step).collect::<Vec<_>>(), vec![1; spec.n()]);
    for digit in 0..64 {
        if (position >> digit) & 1 == 1 {
            window = times(&matrix, &window);
        }
        matrix = matrix.iter().map(|column| times(&matrix, column)).collect();
    }
    window
}

#[test]
fn a_seek_agrees_with_the_rule_at_every_order() {
    let mut rng = seeded(32);
    for order in 3..=63 {
        let spec = Spec::random(order, Rule::Prbs, &mut rng);
        let (mut generator, near, far) = (spec.generator(), rng.usize(..3000), rng.u64(..));
        let walked = spec.reference().take(near + spec.n()).split_off(near);
        let last = spec.window_before(&vec![1; spec.n()], 1);
        let far_window = window_by_matrix(&spec, far);
        for (position, window) in
            [(near as u64, walked), (spec.period() - 1, last), (far, far_window)]
        {
            let expected = spec.reference_at(&window).take(200);
            for kernel in Kernel::available() {
                generator.set_kernel(kernel).unwrap();
                generator.seek(position).unwrap();
                assert_same(&take(&mut generator, 200), &expected, (&spec, position));
                generator.fill(&mut [0; 20_000]);
                let next = (position % spec.period() + 160_200) % spec.period();
                assert_eq!(generator.tell(), Ok(next), "{spec:?}");
            }
        }
    }
}

#[test]
fn above_order_32_only_what_locates_is_refused() {
    let mut generator = standard(33);
    let window = window_of(&generator);
    assert_eq!(generator.locate(&window, 33), Err(Error::PositionLimit));
    generator.set_window(&window).unwrap();
    assert_eq!(generator.tell(), Err(Error::PositionLimit));
    generator.reset();
    assert_eq!(generator.tell(), Ok(0));
}
