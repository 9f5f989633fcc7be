//! The readers: each format, files as people save them, and bad files.

use fracopt_graph::formats::{Format, GraphFile, read, read_weighted, write_dimacs};
use fracopt_graph::generate;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The 5-cycle with the chord 1-3, in each format.
const SAMPLES: [(&[u8], Format); 23] = [
    (b"c a comment\np edge 5 6\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\ne 1 3\n", Format::Dimacs),
    (b"P COL 5 6\n\nE 1 2\ne\t2 3 \n e 3 4\ne 4 5\ne 5 1\ne 3 1\ne 1 3", Format::Dimacs),
    (b"11\np edge 5 6\n\x00\x80\xc0\x20\x90", Format::DimacsBinary),
    (b"p td 5 6\n1 2\n2 3\nc a comment\n3 4\n4 5\n5 1\n1 3\n", Format::Pace),
    (b"% a comment\n5 6\n2 3 5\n1 3\n1 2 4\n3 5\n1 4\n\n", Format::Metis),
    (b"%%MatrixMarket matrix coordinate pattern symmetric\n5 5 6\n2 1\n3 2\n4 3\n5 4\n5 1\n3 1\n", Format::MatrixMarket),
    (b"%%MatrixMarket matrix array integer symmetric\n5 5\n0\n1\n1\n0\n1\n0\n1\n0\n0\n0\n1\n0\n0\n1\n0\n", Format::MatrixMarket),
    (b"Dxc\n", Format::Graph6),
    (b">>sparse6<<:Da@iB\n", Format::Graph6),
    (b"# a comment\n10 20\n20 30\n30 40\n40 50\n50 10\n10 30\n", Format::EdgeList),
    (b"Source,Target\na,\"b, c\"\n\"b, c\",d\nd,e\ne,f\nf,a\na,d\n", Format::EdgeList),
    (b"p q {}\nq r {}\nr s {}\ns t {}\nt p {}\np r {}\n", Format::EdgeList),
    (b"(0, 0) (0, 1) {}\n(0, 1) ('a', (1, 2))\n('a', (1, 2)) d\nd e\ne (0, 0)\n(0, 0) ('a', (1, 2))\n", Format::EdgeList),
    (b"#a,#b\n#b,c\n# a comment\nc,%d\n%d,e\ne,#a\n#a,c\n", Format::EdgeList),
    (
        b"<?xml version='1.0'?>\n<graphml><graph edgedefault='undirected'><node id='a&amp;'/><node id='b'/>\n\
          <node id='c'><graph><node id='d'/><edge source='c' target='d'/></graph></node><edge source='d' target='e'/>\n\
          <!-- a comment --><node id='e'/><edge source='a&#38;' target='b'/><edge source='b' target='c'/>\n\
          <edge source='e' target='a&amp;'/><edge source='c' target='a&amp;'></edge></graph></graphml>\n",
        Format::GraphMl,
    ),
    (
        b"Creator \"us\"\ngraph [ node [ id 7 label \"a ]\" ] node [ id 8 graphics [ id 1 ] ] node [ id 9 ] node [ id 1 ]\n\
          node [ id 2 ] edge [ source 7 target 8 ] edge [ source 8 target 9 ] edge [ target 1 source 9 ] # a comment\n\
          edge [ source 1 target 2 ] edge [ source 2 target 7 ] edge [ source 7 target 9 ] ]\n",
        Format::Gml,
    ),
    (b"% a comment\n*Network n\n*Vertices 5\n1 \"a b\" 0.1 0.2\n*Edges\n1 2 1.0\n2 3\n*Edgeslist\n4 3 5\n1 5 3\n", Format::Pajek),
    (b"*vertices 5\n*matrix\n0 1 1 0 1\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 1\n1 0 0 1 0\n", Format::Pajek),
    (
        b"/* a comment */ strict Graph \"g\" {\nrankdir=LR; node [shape=box]\n007 -- \"b\" + \"\\\"\":p:n -- nodes [label=<<b>x</b>>]\n\
          subgraph s { nodes -- d } d -- -1.5 // a comment\n{ -1.5, nodes } -- \"007\" }\n",
        Format::Dot,
    ),
    (b"#w.py\n# GMT Mon\n# \n1 2 3\n2 3\n3 4\n4 5\n5 1\n", Format::AdjacencyLists),
    (b"a: b, c\nb: c\nc: d\nd: e\ne: a\n", Format::AdjacencyLists),
    (b"0 1 1 0 1\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 1\n1 0 0 1 0\n", Format::AdjacencyMatrix),
    (b",e,b,c,d,a\na,1,1,1,0,0\nb,0,0,1,0,1\nc,0,1,0,1,1\nd,1,0,1,0,\ne,0,0,0,1.0,1\n", Format::AdjacencyMatrix),
];

fn parsed(text: &str) -> GraphFile {
    read(text.as_bytes(), None).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

/// The edges by their labels.
fn edges(file: &GraphFile) -> String {
    let read = &file.graphs[0];
    let named = read.graph().edges().map(|(u, v)| format!("{}-{}", read.label(u), read.label(v)));
    named.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_format_is_told_from_its_content() {
    for (bytes, format) in SAMPLES {
        for given in [None, Some(format)] {
            let file = read(bytes, given).unwrap_or_else(|error| panic!("{format}: {error}"));
            assert_eq!((file.format, file.warnings), (format, Vec::new()));
            let edges: Vec<_> = file.graphs[0].graph().edges().collect();
            assert_eq!(edges, [(0, 1), (0, 2), (0, 4), (1, 2), (2, 3), (3, 4)], "{format}");
        }
        assert_eq!(format.to_string().parse(), Ok(format));
    }
}

#[test]
fn windows_files_give_the_same_graph() {
    for (bytes, _) in SAMPLES.iter().filter(|(_, format)| *format != Format::DimacsBinary) {
        let text = format!("\u{feff}{}", str::from_utf8(bytes).unwrap().replace('\n', "\r\n"));
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(read(text.as_bytes(), None), read(bytes, None));
        assert_eq!(read(&utf16, None), read(bytes, None));
    }
}

#[test]
fn dimacs_reads_back() {
    let (graph, mut text) = (generate::by_name("1tc.32", 0).unwrap(), Vec::new());
    write_dimacs(&graph, "two\nlines", &mut text).unwrap();
    assert_eq!(read(&text, None).unwrap().graphs[0].graph(), &graph);
}

#[test]
fn graph6_holds_several_graphs_of_any_size() {
    let file = parsed(&format!("?\n@\n\nA_\n~??~{}\n:~?@c\n", "?".repeat(326)));
    let sizes =
        file.graphs.iter().map(|read| (read.graph().vertex_count(), read.graph().edge_count()));
    assert_eq!(sizes.collect::<Vec<_>>(), [(0, 0), (1, 0), (2, 1), (63, 0), (100, 0)]);
}

#[test]
fn edge_lists_keep_their_labels() {
    for (text, expected) in [
        ("10 9\n9 100\n", "9-10 9-100"),
        ("New York\tBoston\nBoston\t東京\n", "New York-Boston Boston-東京"),
        ("\"New York\" \"the \"\"Hub\"\"\"\n", "New York-the \"Hub\""),
        ("sep=;\nfrom;to\n a ; b \n;\nb;c;\n", "a-b b-c"),
        ("Id,Target,Source\n7,a,b\n", "b-a"),
        ("a b # why\nb c\n", "a-b b-c"),
        ("c d\ne c\n", "c-d c-e"),
        ("1|2\n2|3\n", "1-2 2-3"),
        ("alice|bob\nbob|carol\n", "alice-bob bob-carol"),
        ("head tail\nhead neck\n", "head-tail head-neck"),
        ("source a\nsource target\n", "source-a source-target"),
        ("\"\",\"V1\",\"V2\"\n\"1\",a,b\n\"2\",b,c\n", "a-b b-c"),
        ("(0, 0)\t(0, 1)\n", "(0, 0)-(0, 1)"),
        ("1 2 {}\n2 3 {'weight': 2, 'a': 1}\n", "1-2 2-3"),
        ("```csv\na,b\n```\n", "a-b"),
        ("a \"b c\"\n\"b c\" d\n", "a-b c b c-d"),
    ] {
        assert_eq!(edges(&parsed(text)), expected, "{text:?}");
    }
}

#[test]
fn what_is_ignored_or_guessed_gets_a_warning() {
    for (text, expected, word) in [
        ("p edge 3 5\ne 1 2\n", "1-2", "cut short"),
        ("p edge 3 1\ne 1 2\ne 2 3\n", "1-2 2-3", "header gives 1"),
        ("p edge 2 1\nn 1 7\ne 1 2\n", "1-2", "weights"),
        ("p edge 2 1\ne 1 2 0.5\n", "1-2", "weights"),
        ("My graph\np edge 2 1\ne 1 2\n", "1-2", "line 1"),
        ("3 2 11\n5 2 9\n6 1 9 3 8\n7 2 8\n", "1-2 2-3", "weights"),
        ("3 3\n2 3\n1 3\n1 2\n", "1-2 1-3 2-3", "--format edges"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.0\n2 3 1\n", "2-3", "zero"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "1-2", "header gives 2"),
        ("1 2 0,5\n2 3 1,5\n", "1-2 2-3", "weights"),
        ("a b {'weight': 2, 'kind': 3}\n", "a-b", "weights"),
        ("left right\n1 2\n", "1-2", "line 1"),
        ("My graph\n\nsource,target\na,b\n", "a-b", "line 3"),
        ("a b\nc\n", "a-b", "line 2"),
        ("u,v\na,b\nb,c\n", "u-v a-b b-c", "if it is a header"),
        ("D|E\n", "0-1 0-2 0-3 1-2 2-3 3-4", "--format edges"),
        ("5 1\n1 2\n", "1-2 1-5", "counted-edges"),
        ("5 0\n", "0-5", "counted-edges"),
        ("6 2\n1 2\n2 1\n2 3\n3 2\n", "1-2 2-3 2-6", "counted-edges"),
        ("6 6\n2 6\n1 3\n", "1-3 2-6", "--format metis"),
        ("a,b\n#tag,b\n", "a-b", "line 2 is taken as a comment"),
        ("1,2\n2,3\nTotal,5\n", "1-2 2-3 Total-5", "`Total`"),
        ("1 2\n01 3\n", "1-2 01-3", "two vertices"),
    ] {
        let file = parsed(text);
        assert_eq!(edges(&file), expected, "{text:?}");
        assert!(
            file.warnings.iter().any(|warning| warning.contains(word)),
            "{text:?}: {:?}",
            file.warnings
        );
    }
}

#[test]
fn a_bad_file_names_its_line_and_cause() {
    for (text, line, word) in [
        ("", None, "empty"),
        ("# nothing\n", None, "only comments"),
        ("p edge 3 2\ne 1 2\ne 2 7\n", Some(3), "no vertex 7"),
        ("p edge 3 1\ne 0 1\n", Some(2), "numbered from 1"),
        ("p edge 3 1\ne 1\n", Some(2), "missing"),
        ("p edge 3 1\ne 1 x\n", Some(2), "`x`"),
        ("p edge 3 2\ne 1 2 e 2 3\n", Some(2), "`e` follows"),
        ("p edge 3 1\nq 1 2\n", Some(2), "`q`"),
        ("p edge 3\ne 1 2\n", Some(1), "number of edges"),
        ("p edge 2 0\np edge 2 0\n", Some(2), "second"),
        ("e 1 2\ne 2 3\n", Some(1), "p edge"),
        ("p edge 4000000000 1\ne 1 2\n", Some(1), "4000000000"),
        ("p edge 99999999999999999999999 1\n", Some(1), "too large"),
        ("p cnf 2 1\n1 -2 0\n", Some(1), "not a graph"),
        ("11\np edge 5 6\n\0", None, "cut short"),
        ("4 4\n2 3 4\n1\n1 4\n1 2\n", Some(4), "line 5 does not list 3"),
        ("4 3\n2 3 4\n1\n1\n", Some(2), "ends after 3 of 4"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 1\n", Some(2), "square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 x\n", Some(3), "`x`"),
        ("Dxc\nDx\n", Some(2), "3 characters"),
        ("&DI?AO?\n", Some(1), "digraph6"),
        ("a b\nNew York Boston\n", Some(2), "quote names"),
        ("a,b\n\"c,d\n", Some(2), "never closed"),
        ("a,b\n,c\n", Some(2), "missing"),
        ("1 2;\n2 3;\n", Some(1), "`2;`"),
        ("(1, 2)\n(2, 3)\n", Some(1), "`(1, 2)` is one name"),
        ("1 2\t0.5\n2 3\t0.7\n", Some(1), "`1 2`"),
        ("(0, 0 (1, 0) {}\n", Some(1), "badly split"),
        ("0 1 4\n1 2\n2 3\n3 4\n", Some(1), "--format adjacency-lists"),
        ("1 2 3\n2 1 4\n3 1 4\n4 2 3\n", Some(1), "--format adjacency-lists"),
        ("3\n0 1\n1 2\n2 1\n0 1\n1 2\n", Some(1), "--format nde"),
        ("#w.py\n# GMT Mon\n# \na 1\nb {}\nb 0\n", Some(4), "multiline"),
        ("6,3\n1,2\n2,3\n3,1\n", Some(1), "--format counted-edges"),
        ("6 9\n2 3 4\n1 3 5\n1 2 6\n1 5 6\n2 4 6\n3 4 7\n", Some(7), "no vertex 7"),
        ("4 3\n2\n1 3\n2 4\n2\n", Some(4), "read as metis"),
        ("D?{\nD? {\n", Some(2), "graph6 character"),
        ("a,b\nb,c\n\"c\"d,e\n", Some(3), "closing quote"),
        ("0 1 2\n1 0 3\n2 3 0\n", Some(1), "--format adjacency-matrix"),
        (",a,b,c\na,0,2,1\nb,2,0,0\nc,1,0,0\ntotal,3,2,1\n", Some(1), "not a square"),
        ("1 2 3\n2 3\n3 4\n4 1\n", Some(1), "--format adjacency-lists"),
        ("0: (1, 5)\n1: (0, 5)\n", Some(1), "`(1` is no name"),
        (",1,2,3\n1,NA,1,0\n2,1,NA,1\n3,0,1,NA\n", Some(1), "square of numbers"),
        ("0 1 1 0 0 1\n1 0 0 1 0 0\n1 0 0 0 1 1\n", Some(1), "not a square"),
        ("4 3\n1 2\n2 3\n3 4\n", Some(1), "--format counted-edges"),
        ("<?xml version=\"1.0\"?>\n<graphml>\n", Some(3), "cut short"),
        ("<?xml version=\"1.0\"?>\n<gexf/>\n", Some(2), "`gexf` and not GraphML"),
        ("<graphml><graph>\n<edge source='a' target='b'/></graph></graphml>", Some(2), "id `a`"),
        ("<graphml><graph/>\n<graph/></graphml>", Some(2), "second graph"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", Some(2), "hyperedges"),
        (
            "<!DOCTYPE g [<!ENTITY e 'x'>]>\n<graphml><graph><node id='&e;'/></graph></graphml>",
            Some(2),
            "entity",
        ),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", Some(3), "two nodes"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 ] ]", Some(3), "`target`"),
        ("graph [\nnode [ id 1 ]\n", Some(3), "end of the file"),
        ("graph G {\na -- b\n", Some(3), "end of the file"),
        ("graph G {\na -- 2b\n}", Some(2), "quotes"),
        ("graph { a }\ngraph { b }", Some(2), "nothing after"),
        ("*Vertices 2\n*Edges\n1 3\n", Some(3), "no vertex 3"),
        ("*Vertices 2\n*Matrix\n0 1\n", Some(3), "not 2 by 2"),
        ("*Vertices 2\n*Partition p\n", Some(2), "`*Partition p`"),
        (&format!("graph {}", "{".repeat(9999)), Some(1), "nested"),
        (&"graph [ ".repeat(9999), Some(1), "nested"),
        (&format!("<graphml>{}", "<a>".repeat(9999)), Some(1), "nested"),
    ] {
        let error = read(text.as_bytes(), None).expect_err(text);
        assert!(error.line == line && error.cause.contains(word), "{text:?}: {error}");
    }
}

#[test]
fn the_format_flag_settles_an_ambiguous_file() {
    let text = b"5 3\n1 2\n2 3\n3 4\n";
    assert_eq!(edges(&read(text, Some(Format::EdgeList)).unwrap()), "1-2 2-3 3-4 3-5");
    assert_eq!(
        edges(&read(b"2 1 1\n3 1 1\n4 1 1\n", Some(Format::EdgeList)).unwrap()),
        "1-2 1-3 1-4"
    );
    assert_eq!(edges(&read(b"3,1\n0,2\n", Some(Format::CountedEdgeList)).unwrap()), "0-2");
    assert_eq!(edges(&read(b"a; b\tc;\n", Some(Format::EdgeList)).unwrap()), "a; b-c;");
    let counted = read(text, Some(Format::CountedEdgeList)).unwrap();
    assert_eq!(
        (edges(&counted).as_str(), counted.graphs[0].graph().vertex_count()),
        ("1-2 2-3 3-4", 5)
    );
}

#[test]
fn a_star_is_the_same_in_every_spelling() {
    for text in [
        "0:1,2\n1:0\n2:0",
        "0: 1;2\n1: 0\n2:",
        "0\t1,2\n1\t0\n2\t0",
        "node,neighbors\n0,\"1,2\"\n1,0\n2,0",
        "0 -> 1 2\n1 -> 0\n2 -> 0",
        "0 - 1\n0 -- 2",
        "3\n0 1 1\n1 0 0\n1 0 0",
    ] {
        let file = parsed(text);
        assert_eq!((edges(&file).as_str(), file.warnings.len()), ("0-1 0-2", 0), "{text}");
    }
}

#[test]
fn counts_and_degrees_are_read_when_the_format_is_named() {
    for (text, format) in [
        ("3\n0 1\n1 2\n2 1\n0 1\n1 2\n", Format::Nde),
        ("3\n0 1\n1 2\n", Format::CountedEdgeList),
        ("3\n2\n0 1\n1 2\n", Format::CountedEdgeList),
    ] {
        let file = read(text.as_bytes(), Some(format)).unwrap();
        assert_eq!((edges(&file).as_str(), file.warnings.len()), ("0-1 1-2", 0), "{text}");
    }
}

#[test]
fn other_programs_names_are_kept() {
    for (text, expected, warning) in [
        (
            "source,target,note\na,b,\"one\n\n# two, \"\"x\"\"\nc,d\"\nb,\"e\nf\",\n",
            "a-b b-e\nf",
            "skipped",
        ),
        ("source,target\n#red,ann\nbo,ann\n", "#red-ann ann-bo", "line 2 is taken as an edge"),
        ("1 2\n#2 3\n", "1-2", "line 2 is taken as a comment"),
        ("\"X1\" \"X2\"\n\"1\" 0 2\n\"2\" 2 0\n", "1-2", "weights are ignored"),
        ("3 2 100\n9 2\n9 1 3\n9 2\n", "1-2 2-3", "weights are ignored"),
        (",a,b,\na,0,2,\n,,,\nb,2,0,\n", "a-b", "weights are ignored"),
        ("0,1\na,b\nb,c\n", "a-b b-c", "below line 1"),
        ("digraph { a -> { b c } }", "a-b a-c", "directions"),
        ("*Vertices 2\n1 x\n2 \"y z\"\n*Arcs\n2 1\n", "x-y z", "directions"),
        (
            "graph [ directed 1 node [ id 0 label \"Z&#252;\" ] node [ id 1 label \"b\" ] edge [ source 1 target 0 ] ]",
            "Zü-b",
            "directions",
        ),
    ] {
        let file = parsed(text);
        assert_eq!(edges(&file), expected);
        assert!(
            file.warnings.iter().any(|it| it.contains(warning)),
            "{text:?}: {:?}",
            file.warnings
        );
    }
}

#[test]
fn the_attribute_weight_gives_the_vertices_weights() {
    for text in [
        "<graphml><key id='k' for='node' attr.name='weight'><default>2.5</default></key>\
         <graph><node id='a'/><node id='b'><data key='k'> 7 </data></node></graph></graphml>",
        "graph [ node [ id 0 weight 2.5 ] node [ id 1 weight 7 ] ]",
        "graph { node [weight=2.5]; a; { node [weight=9] a } b [weight=\"7\"] }",
        "*Vertices 2\n1 a 0 0 ellipse weight 2.5\n2 weight 0 0 ellipse weight \"7\"\n",
    ] {
        let (file, weights) = read_weighted(text.as_bytes(), None).unwrap();
        assert_eq!(
            (weights, file.warnings),
            (["2.5", "7"].map(|it| it.parse().unwrap()).into(), Vec::new()),
            "{text}"
        );
        assert!(parsed(text).warnings[0].contains("weights are ignored"));
    }
    let error = read_weighted(b"graph {\na [weight=1]\nb }", None).unwrap_err();
    assert!(error.cause.contains("vertex `b` has no weight"), "{error}");
}

#[test]
fn damaged_files_give_a_sound_graph_or_an_error() {
    const PIECES: &[u8] = b"0123456789 \n\t,;\"{}[]()<>&*#%:~?pec-.\xff\0";
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for round in 0..60_000 {
        let (bytes, format) = SAMPLES[round % SAMPLES.len()];
        let mut bytes = bytes.to_vec();
        for _ in 0..rng.random_range(1..4) {
            let (at, piece) =
                (rng.random_range(0..bytes.len()), PIECES[rng.random_range(0..PIECES.len())]);
            match rng.random_range(0..4) {
                0 => bytes.insert(at, piece),
                1 => bytes.truncate(at + 1),
                2 if bytes.len() > 1 => _ = bytes.remove(at),
                _ => bytes[at] = piece,
            }
        }
        let other = SAMPLES[rng.random_range(0..SAMPLES.len())].1;
        for given in [None, Some(format), Some(other), Some(Format::CountedEdgeList)] {
            match read(&bytes, given) {
                Ok(file) => assert!(
                    file.graphs[0]
                        .graph()
                        .edges()
                        .all(|(u, v)| file.graphs[0].graph().has_edge(v, u))
                ),
                Err(error) => assert!(!error.cause.is_empty()),
            }
        }
    }
}
