//! Each reader on files of our own, and on damaged ones.

use fracopt_core::Sense;
use fracopt_model::Model;
use fracopt_model::formats::{Format, read};

/// One model in every format. Its variables are `x`, `n` and `b`, in that order.
const FRAC: &str = "\
# A comment.
maximize
  gain: 3x + 2 n - b + x*n
      + 4
subject to
  cap: x + n
       + b <= 7 - 0 x
  - x + 2 (n - 1) ≥ -3
  band: -1 <= x - b <= 4
  if: b = 1 -> x^2 <= 1
bounds
  -2 <= x <= 5
  n <= 9
general n
binary b
";
const LP: &str = "\
\\ A comment.
MAXIMIZE
 gain: 3 x + 2 n - b + [ 2 x * n ] / 2 + 4
Subject To
 cap: +1 x
 +1 n
 + b =< 7
 - x + 2 n > -1 band: -1 <= x - b <= 4
 if: b = 1 -> [ x ^2 ] <= 1
Bounds
 x >= -2
 5 >= x
 0 <= n <= 9
Generals
 n
Binaries
 b
Semi-Continuous
End
";
const MPS: &str = "\
* A comment.
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 G  low
 E  band
 L  if
 N  spare
COLUMNS
    x         gain      3              cap       1
    x         low       -1             band      1
    M         'MARKER'                 'INTORG'
    n         gain      2              cap       1
    n         low       2              spare     8
    b         gain      -1             cap       1
    b         band      -1
    M         'MARKER'                 'INTEND'
RHS
    RHS       gain      -4             cap       7
    RHS       low       -1             band      4
    RHS       if        1
RANGES
    RANGE     band      -5
BOUNDS
 LO BOUND     x         -2
 UP BOUND     x         5
 UP BOUND     n         9
 BV BOUND     b
QUADOBJ
    x         n         1
QCMATRIX   if
    x         x         1
INDICATORS
 IF if        b         1
ENDATA
";
const NL_HEADER: &str =
    "3 1 1 0\n 3 3 1 1 0 1\n 0 1\n 0 0\n 1 2 1\n 0 0 ARITH 1\n 1 0 0 0 1\n 7 3\n 0 0\n 0 0 0 0 1\n";
/// Each word is a letter, then a whole number after `i`, or a real one after `r`.
const NL_BODY: &str = "\
b 0 r-2 r5 0 r0 r9 3 \
V i3 i1 i0 i0 r2 o i16 v i0 \
C i0 n r0 C i1 s h0 C i2 l i0 \
L i0 o i72 o i24 v i2 n r1 o i23 o i77 v i3 n r1 n r1 \
O i0 i1 o i54 i2 o i2 v i3 v i1 n r4 \
x i1 i0 r0.5 r 1 r7 2 r-1 0 r-1 r4 k i2 i3 i5 \
J i0 i3 i0 r1 i1 r1 i2 r1 J i1 i2 i0 r-1 i1 r2 J i2 i2 i0 r1 i2 r-1 G i0 i3 i0 r3 i1 r2 i2 r-1";

/// The `.nl` file as text, or with `arithmetic` 1 or 2 as binary of that byte order.
fn nl(arithmetic: u8) -> Vec<u8> {
    let kind = if arithmetic == 0 { "g" } else { "b" };
    let mut file =
        (kind.to_owned() + &NL_HEADER.replace("ARITH", &arithmetic.to_string())).into_bytes();
    for word in NL_BODY.split(' ') {
        let mut bytes = match word.split_at(1) {
            (_, "") => word.as_bytes().to_vec(),
            (_, number) if arithmetic == 0 => format!(" {number} # note\n").into_bytes(),
            ("i", number) => number.parse::<i32>().unwrap().to_le_bytes().into(),
            ("h", number) => number.parse::<i16>().unwrap().to_le_bytes().into(),
            (_, number) => number.parse::<f64>().unwrap().to_le_bytes().into(),
        };
        if arithmetic == 2 {
            bytes.reverse();
        }
        file.extend(bytes);
    }
    file
}

fn samples() -> Vec<(Vec<u8>, Option<Format>)> {
    let spaced = MPS.replace("cap       ", "my cap    ").replace("L  cap", "L  my cap");
    let windows = format!("\u{feff}{}", FRAC.replace('\n', "\r\n"));
    let texts =
        [(FRAC, None), (&windows, None), (LP, Some(Format::Lp)), (MPS, None), (&spaced, None)];
    texts
        .into_iter()
        .map(|(text, format)| (text.into(), format))
        .chain([0, 1, 2].map(|arithmetic| (nl(arithmetic), None)))
        .collect()
}

#[test]
fn every_format_gives_the_same_model() {
    for (at, (bytes, format)) in samples().into_iter().enumerate() {
        let file = read(&bytes, format).unwrap_or_else(|error| panic!("sample {at}: {error}"));
        assert_eq!((file.model.sense(), &file.warnings[..]), (Sense::Maximize, &[][..]), "{at}");
        for code in 0..18 * 24 * 6 {
            let [x, n, b] = [code % 18 - 6, code / 18 % 24 - 2, code / (18 * 24) - 1]
                .map(|twice| f64::from(twice) / 2.0);
            let in_bounds = (-2.0..=5.0).contains(&x)
                && (0.0..=9.0).contains(&n)
                && n.fract() == 0.0
                && (b == 0.0 || b == 1.0);
            let holds = x + n + b <= 7.0
                && 2.0 * n - x >= -1.0
                && (-1.0..=4.0).contains(&(x - b))
                && (b == 0.0 || x * x <= 1.0);
            let expected = (in_bounds && holds).then_some(3.0 * x + 2.0 * n - b + x * n + 4.0);
            assert_eq!(file.model.check(&[x, n, b]).ok(), expected, "sample {at} at {x} {n} {b}");
        }
    }
}

#[test]
fn no_damaged_file_panics_and_no_cut_nl_or_mps_file_is_read() {
    for (bytes, format) in samples() {
        let whole = read(&bytes, format).unwrap().format;
        for at in 0..bytes.len() {
            let is_read = read(&bytes[..at], format.or(Some(whole))).is_ok();
            assert!(
                !is_read || matches!(whole, Format::Frac | Format::Lp) || at + 9 > bytes.len(),
                "{whole} cut at {at}"
            );
            for byte in *b"\0\xff9-( \no" {
                let mut damaged = bytes.clone();
                damaged[at] = byte;
                _ = read(&damaged, format);
            }
        }
    }
}

fn value(formula: &str) -> f64 {
    let model: Model = read(format!("min 0 x + 0 y + {formula}").as_bytes(), None).unwrap().model;
    model.objective().evaluate(&[2.0, 3.0]).unwrap()
}

#[test]
fn formulas_follow_arithmetic() {
    for (formula, expected) in [
        ("-x^2 + 2 y^2", 14.0),
        ("2^-1 * x - -y", 4.0),
        ("6 x / y / x", 2.0),
        ("1.5e1x * (y - 1)", 60.0),
        ("(x + 1)(y + 1) - 2(x)", 8.0),
        ("MAX(x, y, 1) - min(x, y) + abs(x - y)", 2.0),
        ("x ** 3 + y^0", 9.0),
    ] {
        assert_eq!(value(formula), expected, "{formula}");
    }
    assert_eq!(value(&"x + ".repeat(50_000).chars().chain(['1']).collect::<String>()), 100_001.0);
}

#[test]
fn faults_name_their_place_and_cause() {
    let deep = format!("min {}x", "(".repeat(9999));
    let header = "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\nb\n3\nO0 0\n";
    for (text, format, message) in [
        ("x + y", None, "line 1, column 1: expected `maximize` or `minimize`"),
        (
            "min x\nst\n  größe + * y <= 1",
            None,
            "line 3, column 11: expected a number or a variable, and found `*`",
        ),
        (
            "min (x + y\nst\nx <= 1",
            None,
            "line 2, column 1: expected `)`, to close the bracket at line 1, column 5",
        ),
        ("min sin(x)", None, "line 1, column 5: `sin` is not supported"),
        ("min log(x, 2)", None, "column 10: expected `)`"),
        ("min (-2)^x", None, "needs a positive base"),
        ("min x y", None, "column 7: an operator is missing before `y`"),
        ("min 1 / 2 x", None, "can be read in two ways"),
        ("min x²", None, "write a power as `x^2`"),
        ("min 1_000 x", None, "nothing between their digits"),
        ("min max(2,500, x)", None, "one number or two"),
        ("min 5€", None, "`€` has no meaning"),
        ("min 1,5 x", None, "decimals take a point"),
        ("min x\nx + y <= 1", None, "line 2, column 1: expected an operator, or a heading"),
        ("min x\nst\nx + y\nbounds", None, "line 4, column 1: expected `<=`, `>=` or `=`"),
        ("min x\nst\n1 <= x >= 0", None, "two comparisons"),
        ("min x\nbounds\nx + y <= 1", None, "formulas go under `subject to`"),
        ("min x\nst\nb = 1 -> x >= 1", None, "its condition `b` must be a binary"),
        (
            "min x\nst\nx >= 1\npwl\np: y = x 1",
            Some(Format::Lp),
            "line 4, column 1: the section `pwl`",
        ),
        ("max (x + 1)/y\nend", Some(Format::Lp), "--format frac"),
        (&deep, None, "nested more than 256 deep"),
        ("min ((((x+y)^64)^64)^64)^64", None, "terms; give parts"),
        (
            "NAME\nROWS\n N c\nCOLUMNS\n x d 1\nENDATA",
            None,
            "line 5: `d` is not in the ROWS section",
        ),
        ("NAME\nROWS\n N c\nCOLUMNS\n x c one\nENDATA", None, "line 5: `one` is not a number"),
        (
            "NAME\nROWS\n N c\nCOLUMNS\n x c 1\nGENCONS\nENDATA",
            None,
            "line 6: the section `GENCONS`",
        ),
        (&format!("{header}o46\nv0\n"), None, "line 14: objective 0: `cos` is not supported"),
        (&format!("{header}v1\n"), None, "line 14: 1 is out of range"),
        (
            &header.replace(" 1 0 1 0 0", " 4000000000 0 1 0 0"),
            None,
            "line 2: the header counts more",
        ),
    ] {
        let error = read(text.as_bytes(), format).unwrap_err().to_string();
        assert!(error.contains(message), "{:.60}: {error}", text);
    }
    let chain = format!("{header}{}{}", "o0\n".repeat(50_000), "v0\n".repeat(50_001));
    assert_eq!(read(chain.as_bytes(), None).unwrap().model.check(&[1.0]), Ok(50_001.0));
}

#[test]
fn likely_slips_get_warnings() {
    for (text, format, words) in [
        ("min cost\nbinary cots", Format::Frac, "line 2: `cots` is in no formula"),
        ("min x\nbounds\nx <= -1", Format::Frac, "lower bound is 0"),
        ("min x\nbounds\nx <= 1\nx <= 5", Format::Frac, "looser"),
        ("min x/y\nend", Format::Lp, "`x/y` is read as one name"),
        ("min x", Format::Lp, "no `End`"),
        (
            "ROWS\n N c\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c 1\nENDATA",
            Format::Mps,
            "read as 0 or 1",
        ),
    ] {
        assert!(read(text.as_bytes(), Some(format)).unwrap().warnings[0].contains(words), "{text}");
    }
}

#[test]
fn names_come_from_the_files_beside_an_nl_file() {
    let mut file = read(&nl(0), None).unwrap();
    assert_eq!(file.model.variables()[2].name, "x2");
    file.name_variables(b"x['a b']\r\nn\r\nb\r\n").unwrap();
    file.name_constraints(b"cap\nlow\nband\nif\ngain\n").unwrap();
    assert_eq!(
        [&file.model.variables()[0].name, &file.model.constraints()[2].name],
        ["x['a b']", "band"]
    );
    assert!(
        file.name_variables(b"x\nn\n").unwrap_err().to_string().contains("2 names for 3 variables")
    );
}

#[test]
fn an_nl_file_with_several_objectives_has_one_warning() {
    let header =
        "g3 1 1 0\n 1 0 2 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n 0 2\n 0 0\n 0 0 0 0 0\n";
    let body = "O0 1\nn0\nO1 0\nn0\nb\n0 0 1\nG0 1\n0 3\nG1 1\n0 5\n";
    let file = read([header, body].concat().as_bytes(), None).unwrap();
    assert_eq!(file.warnings, ["it has 2 objectives, and only the first is used"]);
    assert_eq!(file.model.check(&[1.0]), Ok(3.0));
}
