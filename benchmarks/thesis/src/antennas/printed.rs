//! The figures printed in Tables 17 to 23 of the thesis.

/// A row of Tables 17 to 21. A dash is printed as such, and an empty text is not in the thesis.
#[derive(Clone, Copy)]
pub struct Printed {
    pub users: &'static str,
    pub antennas: &'static str,
    pub variables: &'static str,
    pub seconds: &'static str,
    pub first: &'static str,
}

const fn row(
    users: &'static str,
    antennas: &'static str,
    variables: &'static str,
    seconds: &'static str,
    first: &'static str,
) -> Printed {
    Printed { users, antennas, variables, seconds, first }
}

/// By scenario: DASLP, RDASLP, RDASLP-2 and ADASLP.
pub const CHAPTER3: [[Printed; 4]; 5] = [
    [
        row("11", "1,2", "155", "12640", "4"),
        row("44", "2,3", "29780", "20640", "36"),
        row("44", "1,2", "29780", "11674", "43"),
        row("32", "2,3", "80", "4830", "6"),
    ],
    [
        row("-", "-", "205", "50000", "-"),
        row("43", "1,3", "52205", "32480", "43"),
        row("43", "2,3", "52205", "22480", "41"),
        row("33", "2,3", "105", "6300", "32"),
    ],
    [
        row("19", "3,4", "155", "3426", "19"),
        row("49", "2,3", "29780", "44480", "38"),
        row("49", "2,3", "29780", "32480", "42"),
        row("-", "-", "", "-", "-"),
    ],
    [
        row("2", "3,4", "205", "50000", "-"),
        row("39", "1,3", "52205", "42400", "39"),
        row("44", "1,3", "52205", "38780", "36"),
        row("31", "1,3", "105", "50000", "27"),
    ],
    [
        row("0", "-", "205", "50000", "-"),
        row("41", "1,3", "52205", "46343", "27"),
        row("43", "1,3", "52205", "38298", "39"),
        row("29", "1,3", "105", "50000", "26"),
    ],
];

/// CLAP on Scenario 1, from the text of Section 3.4.
pub const CLAP: Printed = row("26", "", "", "", "");

/// By scenario: the best value of Chapter 3.
pub const CHAPTER3_OPTIMA: [usize; 5] = [44, 43, 49, 44, 43];

/// By scenario, from the text of Section 4.4: users in the macrocell, in the femtocell, and unserved.
pub const CHAPTER4: [[usize; 3]; 2] = [[60, 15, 0], [68, 17, 15]];
