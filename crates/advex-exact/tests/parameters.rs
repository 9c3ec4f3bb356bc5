//! A watched parameter notes every place at which a sign can change.

use advex_exact::{Interval, Meaning, Num, Parameter, Scope};
use fastrand::Rng;

const ROOTS: [&str; 5] = [
    "s",
    "sqrt(s)",
    "sqrt(2)*sqrt(s^2 + 1)",
    "root_of(r^3 + r - s - 2, 0, 3)",
    "sqrt(root_of(s*r^3 + r - 9, 0, 9))",
];

fn at(text: &str, value: &Num) -> Option<Num> {
    let mut scope = Scope::default();
    scope
        .define("s", Meaning::Term(value.clone().into()))
        .unwrap();
    scope.number(text).ok()
}

fn expression(random: &mut Rng) -> String {
    let root = ROOTS[random.usize(..ROOTS.len())];
    let mut factor = || random.i32(-4..=4);
    let (above, below) = (
        format!("{}*s + {}*{root} + {}", factor(), factor(), factor()),
        factor(),
    );
    format!("({above})/(2*{root} + {below} + 1/3) + {}/2", factor())
}

#[test]
fn a_sign_stays_up_to_the_nearest_noted_root() {
    let mut random = Rng::with_seed(1);
    let whole = Scope::default().interval("(0, 5)").unwrap();
    let mut ends = 0;
    for _ in 0..60 {
        let (text, sample) = (
            expression(&mut random),
            Num::fraction(random.i64(1..65), 13),
        );
        let parameter = Parameter::watched("s", &sample);
        let Some(sign) = at(&text, &parameter.number()).map(|number| number.sign()) else {
            continue;
        };
        let part = whole.without_roots(&parameter.noted().unwrap(), &sample, "s");
        assert!(part.contains(&sample));
        ends += usize::from(part != whole);
        for place in [[0, 1], [200, 300], [600, 700], [999, 1000]] {
            let value = part.fraction_at(place);
            assert_eq!(
                at(&text, &value).map(|number| number.sign()),
                Some(sign),
                "{text} at {value}"
            );
        }
    }
    assert!(ends > 20, "{ends}");
}

#[test]
fn symbols_have_the_value_of_plain_numbers() {
    let mut random = Rng::with_seed(2);
    for value in ["7/5", "sqrt(3)", "root_of(x^3 - x - 1, 1, 2)"] {
        let value: Num = value.parse().unwrap();
        for _ in 0..6 {
            let text = expression(&mut random);
            let plain = at(&text, &value).unwrap();
            let in_symbols = at(&text, &Parameter::unwatched("s", &value).number()).unwrap();
            assert!(
                in_symbols.sign() == plain.sign() && in_symbols.floor() == plain.floor(),
                "{text} at {value}"
            );
            assert!(
                (in_symbols.approx() - plain.approx()).abs() < 1e-12,
                "{text} at {value}"
            );
        }
    }
}

/// Enclosures in machine words have 40 binary places, so these signs are just within or beyond them.
#[test]
fn a_sign_is_right_however_near_to_zero() {
    let mut random = Rng::with_seed(3);
    for value in ["7/5", "sqrt(3)", "root_of(x^3 - x - 1, 1, 2)"] {
        let value: Num = value.parse().unwrap();
        for _ in 0..8 {
            let text = expression(&mut random);
            let plain = at(&text, &value).unwrap();
            let in_symbols = at(&text, &Parameter::unwatched("s", &value).number()).unwrap();
            for places in 32..=44 {
                let unit = Num::fraction(1, 1 << places);
                let below = (&plain / &unit).floor() * &unit;
                let is_between = below <= in_symbols && in_symbols < &below + &unit;
                assert!(is_between, "{text} at {value}, to {places} places");
            }
        }
    }
}

#[test]
fn a_number_that_is_zero_at_one_value_alone_is_zero_there() {
    let value: Num = "root_of(8*x^3 + 12*x^2 + 6*x - 1, 0, 1)".parse().unwrap();
    let difference = "root_of(r^3 + r - 2*s - 3, 0, 3) - 2*s - 1";
    assert!(
        at(difference, &Parameter::unwatched("s", &value).number())
            .unwrap()
            .is_zero()
    );
    let parameter = Parameter::watched("s", &Num::ONE);
    assert!(at(difference, &parameter.number()).unwrap().is_negative());
    let whole = Interval::new((&Num::ZERO, true), Some((&Num::int(2), true))).unwrap();
    assert_eq!(
        whole
            .without_roots(&parameter.noted().unwrap(), &Num::ONE, "s")
            .low(),
        (&value, false)
    );
}

#[test]
fn each_number_has_its_least_polynomial() {
    for (number, polynomial) in [
        ("-2/3", "3*x + 2"),
        ("sqrt(2) + sqrt(3)", "x^4 - 10*x^2 + 1"),
        ("root_of(y^3 - 2, 1, 2)^2 + 1", "x^3 - 3*x^2 + 3*x - 5"),
        ("root_of((y^3 - 2)*(y^3 - 100), 1, 2)", "x^3 - 2"),
    ] {
        assert_eq!(
            number.parse::<Num>().unwrap().least_polynomial().spell("x"),
            polynomial
        );
    }
}
