use peakpack_model::{ItemSpec, Problem};
use rand::RngExt;

use super::*;
use crate::testing::{Variant, random};
use crate::{Options, solve};

fn with(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

/// The width, then each item as `width×height`, with its copies and its window.
fn outline(content: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    let item = |item: &ItemSpec| {
        let (width, height) = item.size.unwrap();
        let copies = if item.count == 1 { String::new() } else { format!("*{}", item.count) };
        let window = item.release.zip(item.deadline).map(|(from, to)| format!("@{from}..{to}")).unwrap_or_default();
        format!(" {width}×{height}{copies}{window}")
    };
    match parse(content, options) {
        Ok(input) => input
            .instance
            .spec()
            .items
            .iter()
            .map(item)
            .fold(input.instance.spec().width.to_string(), |all, one| all + &one),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, options: &ReadOptions, words: &[&str]) {
    let message = parse(content, options).map(drop).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

const LAYOUTS: [(Format, &str, &str); 10] = [
    (Format::Plain, "10\n2\n7 3\n2 8\n", "10 7×3 2×8"),
    (Format::CountFirst, "2 \r\n10 40\r\n7 3\r\n2 8\r\n", "10 7×3 2×8"),
    (Format::WithIds, "5\n9\n1 7 3\n2 2 8\n3 4 4\n4 1 2\n5 7 1\n", "9 7×3 2×8 4×4 1×2 7×1"),
    (Format::WithCopies, "2\n10\n7 3 2\n2 8 1\n", "10 7×3*2 2×8"),
    (Format::WithIdsAndCopies, "2\n10\n0 7 3 2\n1 2 8 1\n", "10 7×3*2 2×8"),
    (Format::Gcut, "2\n30 10\n3 7 21\n8 2 16\n", "10 7×3 2×8"),
    (Format::Cgcut, "2\n30 10\n8 7 2 66\n3 2 1 35\n", "10 7×8*2 2×3"),
    (Format::PackLib, "2\n10 30\n1 7 3 2 2 0\n2 2 8 1 1 0\n", "10 7×3*2 2×8"),
    (Format::Classes, "1 CLASS\n2 ITEMS\n1 1 NUMBER\n30 10 HBIN,WBIN\n3 7 H(I),W(I)\n8 2\n", "10 7×3 2×8"),
    (Format::OrDatasets, r#"{"Objects":[{"Length":10}],"Items":[{"Length":7,"Height":3,"Demand":2}]}"#, "10 7×3*2"),
];

#[test]
fn each_layout_is_detected_and_named() {
    for (format, text, expected) in LAYOUTS {
        assert_eq!(outline(text, &ReadOptions::default()), expected);
        assert_eq!(outline(text, &with(|options| options.format = Some(format))), expected);
        let input = parse(text, &ReadOptions::default()).unwrap();
        assert_eq!(input.format, format);
        assert!(format == Format::Plain || input.notes[0].contains(&format.to_string()));
    }
}

#[test]
fn colliding_layouts_are_never_guessed() {
    let squares = "5\n9\n1 1 1\n2 2 2\n3 3 1\n4 4 3\n5 5 1\n";
    assert_refused(squares, &ReadOptions::default(), &["ambiguous", "--format with-ids", "--format with-copies"]);
    assert_refused("2\n10 10\n3 7 2\n8 2 1\n", &ReadOptions::default(), &["--format with-copies", "--format gcut"]);
    assert_eq!(outline("2\n2\n1 5\n2 3\n", &ReadOptions::default()), "2 1×5 2×3");
    let two = "1\n1\n1 1\n9 9\n3 4\n\n1\n1\n2 2\n9 8\n5 6\n";
    assert_refused(two, &ReadOptions::default(), &["2 instances", "--instance"]);
    assert_eq!(outline(two, &with(|options| options.instance = Some(2))), "8 6×5");
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases: [(&str, &[&str]); 12] = [
        ("", &["empty"]),
        ("10\n3\n7 3\n2 8\n", &["line 2", "3 items are announced, and 2 follow"]),
        ("10\n2\n7 3\n2 x\n", &["line 4", "`x` is not a number"]),
        ("10\n2\n7 3\n\n12 8\n", &["line 5", "wider than the strip"]),
        ("10\n1000000000000000000\n7 3\n", &["1000000000000000000 items are announced"]),
        (r#"{"width": 5, "items": [{"width": 1, "heigth": 1}]}"#, &["heigth", "did you mean `height`"]),
        (r#"{"width": 5, "items": [{"width": 1, "height": 1, "count": 1e18}]}"#, &["10^7"]),
        (r#"{"format": 2, "boxes": []}"#, &["format 2"]),
        ("width,height,dedline\n1,2,3\n", &["dedline", "did you mean `deadline`"]),
        ("width,height,horizon\n\n1,2,9\n\n1,,9\n", &["line 5", "`height` is missing"]),
        ("width,height\n1,5,2\n", &["line 2", "no header"]),
        ("width,height,id\n1,2,\"a\n3,4,b\n", &["line 2", "never closed"]),
    ];
    cases.into_iter().for_each(|(text, words)| assert_refused(text, &ReadOptions::default(), words));
    assert_refused(format!("{{\"items\": {}", "[".repeat(1 << 20)), &ReadOptions::default(), &["line 1"]);
    assert_refused(format!("{{\"width\": {}", "[".repeat(1 << 20)), &ReadOptions::default(), &["line 1"]);
    assert_refused("10\n1\n7 3\n", &with(|options| options.slot = Some("15m".into())), &["--slot has no meaning"]);
}

#[test]
fn ordinary_variations_of_a_table_read_alike() {
    let clean = "id,width,height,count\nCafé,2.5,3,2\nb,4,1250,1\n";
    let texts = [
        clean.to_owned(),
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        clean.replace(',', " "),
        format!("{clean}Total,6.5,1253,3\n"),
        clean.replace(',', ";").replace('.', ","),
        "Cutting list, March\n\n Name ; WIDTH (mm) ; Height ; Qty\n;;;\nCafé; 2,5; 3; 2,0\n# spare\nb;4;1.250;\n"
            .into(),
        "sep=,\n\"ID\",\"W\",\"H\",\"Copies\",Colour\n\"Café\",\"2.5\",3.0,2,red\n\nb,4,\"1,250\",1,blue,\n".into(),
    ];
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], lead: &str| Vec::from_iter(format!("{lead}{clean}").encode_utf16().flat_map(bytes));
    let encoded = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        encoding_rs::WINDOWS_1252.encode(clean).0.into_owned(),
    ];
    let options = with(|options| options.width = Some(9.into()));
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(outline(&bytes, &options), "9 2.5×3*2 4×1250", "{}", String::from_utf8_lossy(&bytes));
        assert_eq!(parse(&bytes, &options).unwrap().instance.spec().items[0].id.as_deref(), Some("Café"));
    }
    let stray = parse(b"id,width,height\n\xc3\xa4\xc3\xb6\xc3\xbc\xe9,2,3\n", &options).unwrap();
    assert_eq!(stray.instance.spec().items[0].id.as_deref(), Some("äöüé"));
    assert_eq!(outline("id,width,height\n#1,2,3\n# no item\n", &options), "9 2×3");
    for text in [
        "Shelves\n9\n2 # count\n2.5 3\n\n4\t1",
        "# width height\n9 2\n2,5 3,0\n4 1",
        "9\n2\n2.5,3\n4,1\n",
        "9 2 2.5 3 4 1",
    ] {
        assert_eq!(outline(text, &ReadOptions::default()), "9 2.5×3 4×1", "{text}");
    }
}

#[test]
fn ambiguous_values_name_the_option_that_settles_them() {
    let text = "width;height;horizon\n2;1,234;9\n";
    assert_refused(text, &ReadOptions::default(), &["line 2", "`1,234` is ambiguous", "--decimal"]);
    assert_eq!(outline(text, &with(|options| options.decimal = Some(DecimalMark::Comma))), "9 2×1.234");
    assert_eq!(outline(text, &with(|options| options.decimal = Some(DecimalMark::Point))), "9 2×1234");
    let text = "arrival,departure,hours,kW\n03/04/2026 10:00,04/04/2026 10:00,1,7\n";
    let mut options = with(|options| options.slot = Some("1d".into()));
    assert_refused(text, &options, &["line 2", "`03/04/2026 10:00` is ambiguous", "--date-order"]);
    (options.slot, options.date_order) = (Some("1h".into()), Some(DateOrder::MonthFirst));
    assert_eq!(outline(text, &options), "744 1×7@0..744");
    assert_refused("arrival,departure,duration,kW\n10:00,12:00,1,7\n", &options, &["`1` has no unit", "--time-unit"]);
    assert_refused("arrival,departure,hours,kW\n10:00,12:00,1,7\n", &ReadOptions::default(), &["--slot"]);
    assert_refused("duration,runtime,power\n1,2,3\n", &ReadOptions::default(), &["--columns duration="]);
}

#[test]
fn headers_choose_the_problem_and_columns_name_the_rest() {
    let mut options = with(|options| options.width = Some(8.into()));
    for (text, problem, expected) in [
        ("Duration,Power (kW)\n2,7\n", Problem::Demand, "8 2×7"),
        ("Run time,Machines\n2,7\n", Problem::Parallel, "8 7×2"),
    ] {
        assert_eq!(
            (parse(text, &options).unwrap().instance.spec().problem, outline(text, &options)),
            (problem, expected.into())
        );
    }
    assert_refused("Dauer,Leistung\n2,7\n", &options, &["Dauer, Leistung", "--columns"]);
    options.columns = vec![("duration".into(), "dauer".into()), ("power".into(), "Leistung".into())];
    assert_eq!(outline("Dauer,Leistung\n2,7\n", &options), "8 2×7");
}

#[test]
fn spellings_of_one_moment_read_alike() {
    let options = with(|options| (options.slot, options.from) = (Some("15m".into()), Some("2026-03-25".into())));
    let spellings = [
        "2026-03-25 18:30",
        "2026-03-25T18:30:00.000",
        "2026/3/25 18:30:00",
        "25.03.2026 18:30",
        "25/03/26 18:30",
        "3/25/2026 6:30 PM",
        "25 March 2026 18:30",
        "Wed, Mar 25th, 2026 at 6:30pm",
        "25-Mar-26 18:30",
        "20260325T183000",
        "46106,7708333333",
    ];
    for (spelling, duration) in spellings.into_iter().zip(["1.5h", "90 min", "1:30", "1h30m"].into_iter().cycle()) {
        assert_eq!(
            outline(format!("arrival;departure;duration;kw\n{spelling};2026-03-26;{duration};7\n"), &options),
            "96 6×7@74..96",
            "{spelling}"
        );
    }
    let zoned = "arrival,departure,hours,kw\n2026-03-25T18:30+01:00,2026-03-25T23:00Z,1.5,7\n";
    assert_eq!(outline(zoned, &options), "96 6×7@74..96");
}

const SESSIONS: &str = "Session,Arrival,Departure,Duration (min),Power\n\
    early,2026-03-24 23:00,2026-03-25 03:00,60,9\n\
    =cmd,2026-03-25 08:05,2026-03-25 10:20,50,3.7\n\
    tight,2026-03-25 08:20,2026-03-25 08:55,35,11\n";

#[test]
fn slots_are_feasible_in_real_time_and_come_back_as_clock_times() {
    let options = with(|options| (options.slot, options.from) = (Some("15m".into()), Some("2026-03-25 08:00".into())));
    assert_eq!(outline(SESSIONS, &options), "9 4×3.7@1..9 3×11@1..4");
    let input = parse(SESSIONS, &options).unwrap();
    assert!(
        input.notes.iter().any(|note| note.contains("no room for tight"))
            && input.notes.contains(&"1 rows arrive outside the period".into())
    );
    let solution = solve(&input.instance, &Options { algorithm: "greedy".into(), ..Options::default() }).unwrap();
    let mut solved = solve(&input.instance, &Options::default()).unwrap();
    assert_eq!(
        Vec::from_iter(solved.details().filter(|detail| detail.0.starts_with("peak"))),
        [("peak_on_arrival", "14.7".into()), ("peak_saved", "3.7".into())]
    );
    solved.placements = solution.placements;
    solved.placements[0].x = Some(4.into());
    assert_eq!(
        input.solution_csv(&solved).to_string(),
        "id,start,end,Duration (min),Power,arrival,departure,note\n\
         '=cmd,2026-03-25 09:00:00,2026-03-25 09:50:00,50,3.7,2026-03-25 08:05:00,2026-03-25 10:20:00,\n\
         tight,2026-03-25 08:20:00,2026-03-25 08:55:00,35,11,2026-03-25 08:20:00,2026-03-25 08:55:00,runs on arrival\n"
    );
    assert_refused(SESSIONS.replace(",35,", ",36,"), &options, &["line 4", "tight", "longer than its window"]);
    assert_eq!(
        outline("arrival,departure,hours,kw\n22:00,06:00,2,7\n", &with(|options| options.slot = Some("1h".into()))),
        "8 2×7@0..8"
    );
}

fn workbook(fill: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Read me first").unwrap();
    fill(book.add_worksheet());
    book.save_to_buffer().unwrap()
}

#[test]
fn a_sheet_reads_as_its_table_and_an_oversized_one_is_refused() {
    let dated = rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy hh:mm");
    let bytes = workbook(|sheet| {
        sheet.write(0, 1, "Depot").unwrap().write_row(2, 1, ["arrival", "departure", "hours", "kW"]).unwrap();
        for (row, power) in [(3, 0.1 + 0.2), (5, 1.234)] {
            sheet
                .write_with_format(row, 1, 46115.25, &dated)
                .unwrap()
                .write_with_format(row, 2, 46115.5, &dated)
                .unwrap();
            sheet.write(row, 3, "1,5").unwrap().write(row, 4, power).unwrap();
        }
    });
    assert_eq!(outline(&bytes, &with(|options| options.slot = Some("30m".into()))), "12 3×0.3@0..12 3×1.234@0..12");
    let far = workbook(|sheet| {
        sheet.write(1_048_575, 16_383, 1).unwrap();
    });
    assert_refused(far, &ReadOptions::default(), &["column 16384", "past the limit"]);
}

const LOG: &str = "; MaxNodes: 4\n; MaxProcs: 8\n\
    1 0 5 100 4 -1 -1 2 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
    2 9 5 -1 4 -1 -1 2 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
    3 70 5 30 -1 -1 -1 2 -1 -1 1 1 1 -1 -1 -1 -1 -1\n";

#[test]
fn a_cluster_log_counts_what_it_skips() {
    assert_eq!(outline(LOG, &ReadOptions::default()), "8 4×100 2×30");
    assert!(parse(LOG, &ReadOptions::default()).unwrap().notes[0].contains("2 jobs, 1 skipped"));
    assert_eq!(outline(LOG, &with(|options| options.from = Some("1m".into()))), "8 2×30");
}

#[test]
fn what_is_converted_reads_back_the_same_or_is_refused() {
    let (mut random, mut written) = (random(3), 0);
    for variant in Variant::ALL.into_iter().cycle().take(180) {
        let mut spec = variant.draw(&mut random, 6);
        spec.items[0].id = random.random_bool(0.3).then(|| "=1+1, \"quoted\"\n#".into());
        let instance = Instance::new(spec).unwrap();
        for format in [Format::Json, Format::Csv, Format::Plain, Format::PackLib] {
            let Ok(text) = convert(&instance, format) else {
                assert!(format != Format::Json && (variant != Variant::Strip || instance.spec().items[0].id.is_some()));
                continue;
            };
            let back = parse(text.to_string(), &ReadOptions::default()).unwrap().instance;
            assert_eq!((back.task(), back.spec().problem), (instance.task(), instance.spec().problem), "{format}");
            assert!(back.ids().eq(instance.ids()));
            written += 1;
        }
    }
    assert!(written > 330);
}

/// Seeded mutations of a sample of each format. `PEAKPACK_FUZZ_ROUNDS` makes the run longer.
#[test]
fn mutated_files_never_panic() {
    let json = r#"{"problem": "parallel", "width": 4, "items": [{"id": "a", "modes": [{"width": 1, "height": 2.5}], "count": 2}]}"#;
    let clocks = "id;start;end;duration;kW;qty\na;8 Oct 2018 6:30 PM +01:00;20181009T0630Z;1h30m;1.234,5;2\n";
    let mut samples = Vec::from_iter(
        LAYOUTS
            .map(|layout| layout.1)
            .into_iter()
            .chain([SESSIONS, LOG, json, clocks])
            .map(|text| text.as_bytes().to_vec()),
    );
    samples.push(workbook(|sheet| {
        sheet.write_row(0, 0, ["width", "height"]).unwrap().write_row(1, 0, [1, 2]).unwrap();
    }));
    let pieces = [
        "\n",
        ",",
        ";",
        "\"",
        " ",
        ":",
        "-",
        ".",
        "#",
        "é",
        "0",
        "9999",
        "e30",
        "18446744073709551615",
        "4611686018427387903",
        "T",
        "pm",
        "/",
        "\u{202f}",
        "d",
    ];
    let rounds = std::env::var("PEAKPACK_FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap());
    let (mut random, mut accepted) = (random(rounds), 0);
    for _ in 0..rounds {
        let mut bytes = samples[random.random_range(0..samples.len())].clone();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..=bytes.len());
            let end = (start + random.random_range(0..4)).min(bytes.len());
            let piece = pieces
                .get(random.random_range(0..=pieces.len()))
                .map_or(vec![random.random()], |piece| piece.as_bytes().to_vec());
            bytes.splice(start..end, piece);
        }
        let mut options = with(|options| options.width = random.random_bool(0.3).then(|| 100.into()));
        options.slot = (bytes.len() > 80 && random.random_bool(0.6))
            .then(|| ["15m", "1ms", "1d"][random.random_range(0..3)].into());
        let outcome = std::panic::catch_unwind(|| {
            let input = parse(&bytes, &options).ok().filter(|input| input.instance.item_count() < 100)?;
            let solution =
                solve(&input.instance, &Options { iteration_limit: Some(0), threads: Some(1), ..Options::default() });
            Some(input.solution_csv(&solution.unwrap()).to_string())
        });
        accepted += u64::from(
            outcome.unwrap_or_else(|_| panic!("{:?} with {options:?}", String::from_utf8_lossy(&bytes))).is_some(),
        );
    }
    assert!(accepted > rounds / 50);
}
