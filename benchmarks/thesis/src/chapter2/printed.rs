//! The figures that the thesis prints in Tables 7 and 11 to 16, and the usual reasons why ours differ.

use fracopt_report::Cell;

use super::short;

pub const STAND_IN: &str =
    "A stand-in graph: only its size and alpha are those of the thesis's graph.";
const OTHER_MACHINE: &str = "The printed times are of MATLAB and Gurobi 6 on a 2.8 GHz laptop.";

/// Our time beside a printed one.
pub fn seconds(ours: f64, printed: &str) -> Cell {
    Cell::beside(short(ours), printed, OTHER_MACHINE)
}

/// Our time beside a printed one, if there is one, both given in seconds and shown in milliseconds.
pub fn milliseconds(ours: f64, printed: Option<f64>) -> Cell {
    let ours = format!("{:.3}", (1e3 * ours).max(0.001));
    let in_full = |seconds: f64| (1e4 * seconds).round() / 10.0;
    printed
        .map_or(Cell::from(&ours), |printed| Cell::beside(&ours, in_full(printed), OTHER_MACHINE))
}

/// A bound and the seconds that it took.
pub type Timed = (u32, f64);

/// Nodes and seconds in all; then nodes, seconds and value at the first solution. A dash marks a
/// run that was stopped at 7,200 s.
pub type Tree = [&'static str; 5];

/// What is printed of one test graph.
pub struct Printed {
    pub name: &'static str,
    pub vertices: usize,
    pub edges: usize,
    pub alpha: usize,
    /// Table 11: Caro-Wei, Algorithm 7 and Algorithm 8.
    pub lower: [Timed; 3],
    /// Table 12: Algorithms 2, 3 and 5.
    pub heuristics: [Timed; 3],
    /// Table 13: the edge LP, the RFP LP and (2.21).
    pub upper: [Timed; 3],
    /// Tables 14 and 15: MIS, then RFP.
    pub plain: [Tree; 2],
    pub improved: [Tree; 2],
    /// Table 16: Theorem 5, (2.12) and the "exact" number, each for MIS and FP.
    pub counts: [u32; 6],
    /// Table 16's maximum set, numbered from 1, where the graph is known.
    pub set: &'static [usize],
}

/// The mean distances from alpha, in percent, that the text gives for Tables 11, 12 and 13.
pub const DEVIATIONS: [[f64; 3]; 3] =
    [[42.24, 21.21, 11.46], [25.25, 15.95, 13.10], [39.80, 40.77, 17.47]];

/// Table 7 for Figures 3, 5(a) and 5(b), in the order of [`Printed::counts`].
pub const TABLE_7: [[u32; 6]; 3] =
    [[4, 9, 6, 15, 6, 15], [4, 9, 8, 15, 8, 23], [4, 9, 6, 15, 6, 15]];

pub static GRAPHS: [Printed; 11] = [
    Printed {
        name: "g7-1",
        vertices: 7,
        edges: 16,
        alpha: 3,
        lower: [(2, 0.0091), (2, 0.0027), (2, 0.0041)],
        heuristics: [(2, 0.011), (3, 0.005), (3, 0.0093)],
        upper: [(3, 0.192), (3, 0.124), (3, 2.304)],
        plain: [["13", "0.1165", "7", "0.0733", "1"], ["21", "0.2373", "5", "0.0848", "3"]],
        improved: [["3", "0.0168", "1", "0.0041", "2"], ["4", "0.1149", "1", "0.0107", "3"]],
        counts: [1, 1, 1, 1, 1, 1],
        set: &[],
    },
    Printed {
        name: "g10-1",
        vertices: 10,
        edges: 13,
        alpha: 5,
        lower: [(3, 0.0077), (4, 0.0017), (5, 0.0072)],
        heuristics: [(4, 0.012), (4, 0.005), (4, 0.0063)],
        upper: [(5, 0.089), (5, 0.108), (5, 1.499)],
        plain: [["3", "0.0336", "2", "0.0238", "5"], ["9", "0.1963", "4", "0.0424", "5"]],
        improved: [["1", "0.0063", "1", "0.0072", "5"], ["1", "0.0603", "1", "0.0054", "5"]],
        counts: [2, 3, 2, 3, 2, 3],
        set: &[],
    },
    Printed {
        name: "g10-2",
        vertices: 10,
        edges: 22,
        alpha: 4,
        lower: [(3, 0.0090), (3, 0.0014), (3, 0.0037)],
        heuristics: [(3, 0.01), (3, 0.005), (3, 0.0035)],
        upper: [(5, 0.109), (5, 0.105), (4, 0.883)],
        plain: [["23", "0.2107", "8", "0.0900", "2"], ["75", "0.7560", "7", "0.0896", "4"]],
        improved: [["9", "0.0372", "1", "0.0037", "3"], ["9", "0.2751", "1", "0.0250", "4"]],
        counts: [1, 1, 1, 1, 1, 1],
        set: &[],
    },
    Printed {
        name: "g15-1",
        vertices: 15,
        edges: 45,
        alpha: 5,
        lower: [(3, 0.0096), (4, 0.0028), (4, 0.0351)],
        heuristics: [(4, 0.013), (4, 0.005), (5, 0.0091)],
        upper: [(7, 0.101), (7, 0.107), (6, 2.805)],
        plain: [["57", "0.5155", "13", "0.1313", "2"], ["659", "17.5714", "18", "0.2070", "4"]],
        improved: [["23", "0.0762", "1", "0.0351", "4"], ["75", "2.2041", "1", "0.0282", "4"]],
        counts: [2, 3, 2, 3, 2, 3],
        set: &[],
    },
    Printed {
        name: "g15-2",
        vertices: 15,
        edges: 19,
        alpha: 9,
        lower: [(5, 0.0126), (7, 0.0033), (9, 0.0020)],
        heuristics: [(7, 0.01), (9, 0.005), (7, 0.0169)],
        upper: [(9, 0.086), (9, 0.104), (9, 2.098)],
        plain: [["1", "0.0144", "1", "0.0142", "9"], ["7", "0.0926", "3", "0.0455", "9"]],
        improved: [["1", "0.0055", "1", "0.0020", "9"], ["1", "0.0307", "1", "0.0055", "9"]],
        counts: [1, 1, 1, 1, 1, 1],
        set: &[],
    },
    Printed {
        name: "san15-1",
        vertices: 15,
        edges: 35,
        alpha: 6,
        lower: [(3, 0.0102), (5, 0.0024), (5, 0.0081)],
        heuristics: [(5, 0.02), (5, 0.005), (5, 0.0095)],
        upper: [(7, 0.101), (7, 0.106), (7, 1.835)],
        plain: [["31", "0.2984", "11", "0.1244", "4"], ["935", "10.0693", "13", "0.1550", "5"]],
        improved: [["9", "0.0397", "1", "0.0081", "5"], ["14", "0.4391", "1", "0.0242", "5"]],
        counts: [2, 3, 2, 3, 2, 3],
        set: &[],
    },
    Printed {
        name: "san15-2",
        vertices: 15,
        edges: 20,
        alpha: 8,
        lower: [(5, 0.0099), (6, 0.0026), (8, 0.0021)],
        heuristics: [(6, 0.01), (8, 0.005), (7, 0.0182)],
        upper: [(8, 0.09), (8, 0.108), (8, 2.042)],
        plain: [["1", "0.0175", "1", "0.0174", "8"], ["9", "1.7856", "10", "0.1282", "7"]],
        improved: [["1", "0.0070", "1", "0.0021", "8"], ["1", "0.2272", "1", "0.0060", "8"]],
        counts: [1, 1, 1, 1, 1, 1],
        set: &[],
    },
    Printed {
        name: "san30-1",
        vertices: 30,
        edges: 43,
        alpha: 15,
        lower: [(9, 0.0091), (12, 0.0049), (15, 0.0023)],
        heuristics: [(12, 0.02), (13, 0.005), (14, 0.0485)],
        upper: [(15, 0.104), (15, 0.108), (17, 2.009)],
        plain: [["9", "0.0917", "3", "0.0384", "15"], ["41", "23.2507", "26", "0.3509", "12"]],
        improved: [["1", "0.0044", "1", "0.0023", "15"], ["1", "1.8646", "1", "0.0037", "15"]],
        counts: [8, 27, 8, 27, 8, 27],
        set: &[],
    },
    Printed {
        name: "san40-1",
        vertices: 40,
        edges: 78,
        alpha: 20,
        lower: [(10, 0.0090), (16, 0.0066), (20, 0.0026)],
        heuristics: [(16, 0.005), (19, 0.015), (16, 0.0627)],
        upper: [(20, 0.997), (21, 2.812), (24, 2.143)],
        plain: [["7", "0.0768", "4", "0.0453", "20"], ["51", "1156.27", "38", "0.5983", "14"]],
        improved: [["1", "0.0068", "1", "0.0026", "20"], ["4", "6.0133", "1", "0.0061", "20"]],
        counts: [8, 27, 8, 27, 8, 27],
        set: &[],
    },
    Printed {
        name: "1dc.64",
        vertices: 64,
        edges: 543,
        alpha: 10,
        lower: [(4, 0.0083), (8, 0.0066), (8, 0.0070)],
        heuristics: [(8, 0.0057), (8, 0.015), (9, 0.0259)],
        upper: [(32, 0.035), (32, 0.036), (16, 1.9)],
        plain: [["95159", "3422.59", "63", "2.6472", "2"], ["-", "-", "826", "8.3840", "8"]],
        improved: [
            ["65949", "183.967", "1", "0.0070", "8"],
            ["285031", "1767.69", "1", "0.2975", "8"],
        ],
        counts: [1, 1, 1, 1, 1, 1],
        set: &[1, 4, 13, 16, 19, 46, 49, 52, 61, 64],
    },
    Printed {
        name: "1et.64",
        vertices: 64,
        edges: 264,
        alpha: 18,
        lower: [(10, 0.0081), (16, 0.0066), (16, 0.0103)],
        heuristics: [(8, 0.0067), (8, 0.016), (16, 0.0687)],
        upper: [(33, 0.022), (33, 0.11), (22, 2.097)],
        plain: [["320023", "4104.20", "58", "0.7178", "7"], ["-", "-", "1438", "23.991", "8"]],
        improved: [
            ["69097", "845.517", "1", "0.0103", "16"],
            ["616642", "3004.52", "1", "0.1997", "16"],
        ],
        counts: [6, 21, 4, 0, 16, 63],
        set: &[1, 2, 4, 8, 9, 11, 15, 16, 25, 29, 30, 32, 36, 50, 52, 57, 60, 64],
    },
];
