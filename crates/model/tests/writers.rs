//! Model files as other programs write them.

use fracopt_core::Sense;
use fracopt_model::formats::{Format, ModelFile, read};

fn parsed(text: &str, format: Format) -> ModelFile {
    read(text.as_bytes(), Some(format)).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The file's own variables, with `!` after each integer.
fn variables(file: &ModelFile) -> String {
    let own = file.model.variables()[..file.own_variables].iter();
    own.map(|it| format!("{}{}", it.name, if it.integer { "!" } else { "" }))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_variable_may_have_the_name_of_a_heading() {
    let words = "user lazy pwl pwlobj sos semi semis bin binary gen general int bound bounds end st free subject";
    for word in words.split(' ') {
        for text in [
            format!(
                "Maximize\n obj: a + 4\n {word}\nSubject To\n {word} + a <= 5\n r: 2 {word} <= 9\nGeneral\n {word}\n a\nEnd\n"
            ),
            format!(
                "\\* p *\\\nMaximize\nOBJ: a + 4 {word}\nSubject To\nr: a <= 5\ns: {word} <= 9\nGenerals\n{word}\na\nEnd\n"
            ),
            format!(
                "max\n obj: +1 a +4 {word}\nst\n r: +1 a <= 5\n s: +1 a <= 9\nbounds\n a <= 7\nbin\ngen\n a\n {word}\nsemi\nend\n"
            ),
        ] {
            let file = parsed(&text, Format::Lp);
            assert_eq!(variables(&file), format!("a! {word}!"), "{text}");
            assert_eq!(
                (file.model.check(&[2.0, 3.0]), file.model.constraints().len()),
                (Ok(14.0), 2),
                "{text}"
            );
        }
    }
    let doubtful = parsed("max\nx + bin\ngeneral\nx\nbin\nx\nend", Format::Lp);
    assert!(doubtful.warnings[0].contains("`bin` is both a variable and a heading"));
}

#[test]
fn pulps_names_are_whole() {
    let text = "\\* p *\\\nMinimize\nOBJ: 2 t_08:00 + x_('a',_1)\n + (y) - inf + a=b\nSubject To\n\
                0_dock: t_08:00 >= 1\na/b>c: - inf <= 2\nBounds\n -inf <= a=b <= 4\nGenerals\nt_08:00\nEnd\n";
    let file = parsed(text, Format::Lp);
    assert_eq!(variables(&file), "t_08:00! x_('a',_1) (y) inf a=b");
    assert_eq!(
        Vec::from_iter(file.model.constraints().iter().map(|row| &row.name)),
        ["0_dock", "a/b>c"]
    );
    assert_eq!(file.warnings, [""; 0]);
    let edited =
        parsed("\\* p *\\\nMinimize\nOBJ: x\nSubject To\nr: x+y<=3\ns: x<=2\nEnd\n", Format::Lp);
    assert_eq!(variables(&edited), "x y");
    let numbered =
        parsed("\\* p *\\\nMinimize\nOBJ: 1 + 2\nSubject To\nr: 1 <= 3\nEnd\n", Format::Lp);
    assert!(numbered.warnings[0].contains("`1` is read as a number"));
}

#[test]
fn a_two_sided_row_may_break_anywhere() {
    for format in [Format::Frac, Format::Lp] {
        for row in [
            "3 <= a\n  - b <= 9",
            "3 <= a - b\n <= 9",
            "3 <=\n a\n  - 2 b\n  + b <= 9",
            "9 >= a -\nb >= 3",
        ] {
            let file = parsed(&format!("max a + b\nst\n r: {row}\nend"), format);
            let [only] = file.model.constraints() else { panic!("{row}") };
            assert_eq!(
                (only.lower, only.expr.evaluate(&[7.0, 2.0]), only.upper),
                (3.0, Some(5.0), 9.0),
                "{row}"
            );
            assert_eq!(file.warnings, [""; 0], "{row}");
        }
    }
    let split = parsed("max a\nst\n a <= 3\n - b\n >= -4", Format::Frac);
    assert_eq!(
        Vec::from_iter(split.model.constraints().iter().map(|row| row.lower)),
        [f64::NEG_INFINITY, -4.0]
    );
    for (sign, rows) in [('+', 1), ('-', 2)] {
        let file = parsed(&format!("max a\nst\n3 <= a\n{sign} b <= 9"), Format::Frac);
        assert!(file.model.constraints().len() == rows && file.warnings[0].starts_with("line 4"));
    }
}

#[test]
fn comments_and_lazy_rows_are_read() {
    for (text, format) in [
        (
            "Max /* two\nlines */ 3 x/* c */\nst\n x >= 0\nLazy Constraints\n x <= 4\nUser Cuts\n x <= 5\nEnd",
            Format::Lp,
        ),
        (
            "*SENSE:Maximize\nNAME\nROWS\n N c $ cost\n G r\nLAZYCONS\n L $l\nUSERCUTS\n L u\nCOLUMNS\n x c 3 $l 1\n x r 1 $ a note\n \
             x u 1\nRHS\n b $l 4 u 5\nENDATA",
            Format::Mps,
        ),
    ] {
        let model = parsed(text, format).model;
        assert_eq!(
            (model.sense(), model.constraints().len(), model.check(&[4.0])),
            (Sense::Maximize, 3, Ok(12.0))
        );
        assert!(model.check(&[4.5]).is_err());
    }
    let pairs = "*SENSE:Maximize\nOBJSENSE\n MIN\nROWS\n N c\nCOLUMNS\n x c 0\n y c 0\nQUADOBJ\n x x 2 y 5\nENDATA";
    let model = parsed(pairs, Format::Mps).model;
    assert_eq!((model.sense(), model.check(&[2.0, 3.0])), (Sense::Minimize, Ok(34.0)));
}

#[test]
fn an_nl_file_needs_no_linear_part_for_a_nonlinear_row_and_keeps_its_start() {
    let text = "g3 1 1 0\n 2 1 1 0 0\n 1 0\n 0 0\n 2 2 0\n 0 0 0 1\n 0 0 0 0 0\n 2 1\n 0 0\n 0 0 0 0 0\n\
                b\n0 1 4\n0 0 5\nx1\n1 3\nr\n1 8\nC0\no2\nv0\nv1\nO0 1\nn0\nG0 1\n0 2\n";
    let file = parsed(text, Format::Nl);
    assert_eq!((file.start, file.model.check(&[2.0, 4.0])), (Some(vec![1.0, 3.0]), Ok(4.0)));
    assert!(read(text.replace("G0 1\n0 2\n", "").as_bytes(), None).is_err());
}

#[test]
fn what_a_writer_may_have_lost_gets_a_warning() {
    let sets = "g3 1 1 0\n 1 0 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\nS0 1 sosno\n0 1\nO0 0\nv0\nb\n3\n";
    for (text, format, value, words) in [
        (
            "ROWS\n N c\nCOLUMNS\nBOUNDS\n UP b x 4\nQUADOBJ\n x x 2\nENDATA",
            Format::Mps,
            9.0,
            "`x` is not in the COLUMNS",
        ),
        (
            "*<meta origsense='MAX'>\nROWS\n N c\nCOLUMNS\n x c -1\nENDATA",
            Format::Mps,
            -3.0,
            "lp_solve has negated",
        ),
        (sets, Format::Nl, 3.0, "sets that overlap"),
    ] {
        let file = parsed(text, format);
        assert!(
            file.model.check(&[3.0]) == Ok(value) && file.warnings[0].contains(words),
            "{text}"
        );
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let mps = |rest: &str| format!("ROWS\n N c\n L r\nCOLUMNS\n x r 1\n b r 1\n{rest}\nENDATA");
    for (text, format, words) in [
        (
            "max 2_north + 3_north\nend".into(),
            Format::Lp,
            "line 1, column 5: `2_north` reads as 2 times",
        ),
        ("\\* p *\\\nMaximize\nOBJ: 2nd\nEnd".into(), Format::Lp, "`2nd` reads as"),
        ("\\* p *\\\nMaximize\nOBJ: 1_2\nEnd".into(), Format::Lp, "if `1_2` is a name"),
        (
            "/* a plan */\nmax: 3 x + y;\nc: x + y <= 4;\n".into(),
            Format::Lp,
            "line 2: this is the format of lp_solve",
        ),
        ("max: 3 x;\nx <= 4;\n".into(), Format::Frac, "lp_solve"),
        ("max x /* c\nend".into(), Format::Lp, "column 7: this comment is never closed"),
        ("max x\nsos\n s: S3:: x:1\nend".into(), Format::Lp, "expected `S1::` or `S2::`"),
        ("max x\nsos\n s: S2:: x:1 y:1\nend".into(), Format::Lp, "line 3: two members"),
        ("max x\nsos\n S1:: x:1 x:2\nend".into(), Format::Lp, "`x` twice"),
        (
            "max x\nGeneral Constraints\n g: y = x\nend".into(),
            Format::Lp,
            "`General Constraints` is not supported",
        ),
        (mps("INDICATORS\n IFF r b 1"), Format::Mps, "line 8: an indicator of the kind `IFF`"),
        (mps("INDICATORS\n IF r b 1\n IF r x 0"), Format::Mps, "second indicator"),
        (mps(" m 'MARKER' 'LEVELS'"), Format::Mps, "the marker `'LEVELS'`"),
        (mps("BOUNDS\n UP b y 1"), Format::Mps, "`y` has a bound, and is not in the COLUMNS"),
        (mps("SOS\n x 1"), Format::Mps, "starts with S1 or S2"),
    ] {
        let error = read(String::as_bytes(&text), Some(format)).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
    assert!(parsed("max 2_north", Format::Frac).warnings[0].contains("`2_north` reads as"));
}
