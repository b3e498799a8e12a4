//! The same files as editors, spreadsheets and archivers save them.

use std::io::Write;

use super::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn is_lines_of_cells(sample: &&Sample) -> bool {
    let with_syntax = [Format::Gml, Format::Graphml, Format::Lp, Format::Mps, Format::Opb, Format::Graph6];
    // Any word may be a vertex of an adjacency list, so it can have no title.
    let without_titles = [Format::AdjacencyList, Format::MultilineAdjacencyList];
    ![Format::NESTED, &with_syntax, &without_titles].concat().contains(&sample.format)
        || sample.format == Format::Pauli
}

/// Changes the lines that are not comments.
fn respelled(text: &str, change: impl Fn(&str) -> String) -> String {
    let is_comment =
        |line: &str| line.starts_with(['#', '%']) || line.starts_with("c ") || line.contains(':');
    text.lines().map(|line| if is_comment(line) { line.into() } else { change(line) } + "\n").collect()
}

#[test]
fn encodings_line_ends_and_compression_change_nothing() {
    for sample in SAMPLES {
        let text = sample.text;
        let marked = format!("\u{feff}{text}");
        let variants = [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("\n{}", text.replace('\n', " \n\n")).into_bytes(),
            text.trim_end().into(),
            format!("```text\n{text}\n```\n").into_bytes(),
            gzip(text.as_bytes()),
        ];
        let saved = |reading: Reading| serde_json::to_string(&reading.problem).unwrap();
        let original = saved(sample.check(text.as_bytes(), &sample.options()));
        for variant in variants {
            assert_eq!(saved(sample.check(&variant, &sample.options())), original);
        }
    }
}

#[test]
fn separators_decimal_commas_and_titles_change_nothing() {
    for sample in SAMPLES.iter().filter(is_lines_of_cells) {
        let variants = [
            respelled(sample.text, |line| line.replace(' ', "\t")),
            respelled(sample.text, |line| line.replace(' ', ";").replace('.', ",")),
            respelled(sample.text, |line| line.replace(' ', ";") + ";;"),
            respelled(sample.text, |line| line.replace('.', ",")),
            format!("My data set\n\n{}", sample.text),
            format!("Exported today\n{}", respelled(sample.text, |line| line.replace(' ', ";"))),
        ];
        for variant in variants {
            sample.check(variant.as_bytes(), &sample.options());
        }
    }
}

#[test]
fn xz_is_unpacked_and_its_damage_found() {
    // `3 2`, `1 2 5` and `2 3 -1`, packed by liblzma.
    let packed = b"\xfd\x37\x7a\x58\x5a\x00\x00\x01\x69\x22\xde\x36\x02\x00\x21\x01\x0c\x00\x00\x00\x8f\x98\
        \x41\x9c\x01\x00\x10\x33\x20\x32\x0a\x31\x20\x32\x20\x35\x0a\x32\x20\x33\x20\x2d\x31\x0a\
        \x00\x00\x00\x00\x28\xd0\xb3\x62\x00\x01\x25\x11\x3e\x45\xc5\xa2\x90\x42\x99\x0d\x01\x00\
        \x00\x00\x00\x01\x59\x5a";
    let problem = read(packed, &ReadOptions::default()).unwrap().problem;
    assert_eq!(problem.evaluate("100").unwrap().objective, 5.0);
    let error = read(&packed[..packed.len() - 20], &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("damaged or cut short"), "{error}");
    crate::read::mutate::fuzz(&[&packed[..], &gzip(b"3 2\n1 2 5\n2 3 -1\n")], 200, |bytes| {
        drop(read(bytes, &ReadOptions::default()))
    });
}

#[test]
fn a_decompression_bomb_is_refused() {
    let bomb = gzip(&vec![b' '; 1 << 20]).repeat(300);
    let error = read(&bomb, &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("limit of 256 MiB"), "{error}");
}

#[test]
fn a_code_page_is_stated_or_announced() {
    let bytes = encoding_rs::WINDOWS_1251.encode("Омск Тула 3\n").0;
    assert!(read(&bytes, &ReadOptions::default()).unwrap().notices[0].contains("`encoding`"));
    let options = ReadOptions { encoding: Some("windows-1251".into()), ..ReadOptions::default() };
    assert_eq!(read(&bytes, &options).unwrap().problem.names().name(1), "Тула");
    let xml =
        "<?xml version='1.0' encoding='windows-1251'?><graphml><graph><node id='Омск'/></graph></graphml>";
    let reading = read(&encoding_rs::WINDOWS_1251.encode(xml).0, &ReadOptions::default()).unwrap();
    assert_eq!(reading.problem.names().name(0), "Омск");
}
