//! The vectors that every binding shares.

use crate::common::*;
use crseq::{Error, Rule};

struct Vector {
    spec: Spec,
    position: Option<u64>,
    bits: Vec<u8>,
}

fn vectors() -> Vec<Vector> {
    let lines = include_str!("../vectors.txt").lines().filter(|line| !line.starts_with('#'));
    let parse = |line: &str| {
        let fields: Vec<_> = line.split(' ').collect();
        let rule = Rule::try_from(fields[1].parse::<u32>().unwrap()).unwrap();
        let join = (fields[2] != "-").then(|| fields[2].into());
        let spec = Spec { order: fields[0].parse().unwrap(), rule, join };
        let position = (fields[3] != "-").then(|| fields[3].parse().unwrap());
        Vector { spec, position, bits: digits(fields[4]) }
    };
    lines.map(parse).collect()
}

#[test]
fn the_generator_gives_every_vector() {
    assert!(vectors().len() >= 60);
    for Vector { spec, position, bits } in vectors() {
        let mut generator = spec.generator();
        match position {
            Some(0) => {}
            Some(position) => generator.seek(position).unwrap(),
            None => generator.set_window(&pack(&bits)).unwrap(),
        }
        assert_same(&take(&mut generator, bits.len()), &bits, &spec);
        assert_same(&spec.reference_at(&bits[..spec.n()]).take(bits.len()), &bits, &spec);
    }
}

#[test]
fn the_generator_locates_every_vector() {
    for Vector { spec, position, bits } in vectors() {
        // The walk from the start of PCR4 at order 31 to its join takes too long to repeat here.
        if let Some(position) = position.filter(|_| (spec.order, spec.rule) != (31, Rule::Pcr4)) {
            let limit = match spec.rule {
                Rule::Pcr4 => 31,
                Rule::Prbs => 32,
                _ => 63,
            };
            let expected =
                if spec.order <= limit { Ok(position) } else { Err(Error::PositionLimit) };
            assert_eq!(spec.generator().locate(&pack(&bits), bits.len()), expected, "{spec:?}");
        }
    }
}
