//! Binary files: archives, workbooks and NumPy's arrays.

use std::io::{Cursor, Read, Write};

use super::*;
use crate::read::mutate::fuzz;

const GRAPH: &[u8] = b"3 2\n1 2 5\n2 3 -1\n";

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

fn npy(descr: &str, fortran_order: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': {fortran_order}, 'shape': {shape}, }}\n");
    let start = b"\x93NUMPY\x01\0".iter().copied().chain((header.len() as u16).to_le_bytes());
    start.chain(header.bytes()).chain(data).collect()
}

/// The matrix with the rows 1 -2 and 0 8.
fn arrays() -> Vec<Vec<u8>> {
    let vector = |values: &[i8]| {
        npy("|i1", "False", &format!("({},)", values.len()), values.iter().map(|&value| value as u8))
    };
    let sparse = |format: &str, parts: [(&str, Vec<u8>); 3]| {
        let common =
            [("format.npy", npy("|S3", "False", "()", format.bytes())), ("shape.npy", vector(&[2, 2]))];
        zip(&common.iter().chain(&parts).map(|(name, bytes)| (*name, &bytes[..])).collect::<Vec<_>>())
    };
    let data = || ("data.npy", vector(&[1, -2, 8]));
    vec![
        npy("<f8", "False", "(2, 2)", [1.0, -2.0, 0.0, 8.0].into_iter().flat_map(f64::to_le_bytes)),
        npy(">i2", "True", "(2, 2)", [1, 0, -2, 8].into_iter().flat_map(i16::to_be_bytes)),
        sparse("coo", [data(), ("row.npy", vector(&[0, 0, 1])), ("col.npy", vector(&[0, 1, 1]))]),
        sparse("csr", [data(), ("indptr.npy", vector(&[0, 2, 3])), ("indices.npy", vector(&[0, 1, 1]))]),
        sparse("csc", [data(), ("indptr.npy", vector(&[0, 1, 3])), ("indices.npy", vector(&[0, 0, 1]))]),
    ]
}

/// A workbook whose first sheet is empty.
fn workbook(rows: &str) -> Vec<u8> {
    zip(&[
        ("xl/workbook.xml", b"<workbook xmlns:r='r'><sheet name='Notes' r:id='a'/><sheet name='Data' r:id='b'/></workbook>"),
        ("xl/_rels/workbook.xml.rels", b"<all><r Id='a' Target='1.xml'/><r Id='b' Target='/xl/2.xml'/></all>"),
        ("xl/sharedStrings.xml", b"<sst><si><r><t>Le Mans,</t></r><r><t> FR</t></r><rPh><t>x</t></rPh></si><si><t>B</t></si></sst>"),
        ("xl/styles.xml", b"<s><numFmt numFmtId='164' formatCode='yyyy-mm-dd'/><cellXfs><xf/><xf numFmtId='164'/></cellXfs></s>"),
        ("xl/1.xml", b"<worksheet/>"),
        ("xl/2.xml", format!("<worksheet>{rows}</worksheet>").as_bytes()),
    ])
}

fn prices(last: &str) -> Vec<u8> {
    let row = |day: u32, a: &str, b: u32| {
        format!("<row><c r='B1' s='1'><v>{day}</v></c><c r='C1'>{a}</c><c r='D1'><v>{b}</v></c></row>")
    };
    let header = "<row r='3'><c r='C3' t='s'><v>0</v></c><c r='D3' t='inlineStr'><is><t>B</t></is></c></row>";
    workbook(
        &[header.into(), row(45322, "<v>110</v>", 3), row(45321, "<v>100</v>", 2), row(45323, last, 3)]
            .concat(),
    )
}

#[test]
fn containers_open_around_anything() {
    let archive = zip(&[("set/README", b"A graph."), ("__MACOSX/._g", b"\0"), ("set/g.bz2", &bzip2(GRAPH))]);
    let in_two = |pack: fn(&[u8]) -> Vec<u8>| [pack(&GRAPH[..7]), pack(&GRAPH[7..])].concat();
    for bytes in [in_two(bzip2), in_two(zstd), archive.clone(), zstd(&archive)] {
        let reading = read(&bytes, &ReadOptions::default()).unwrap();
        assert_eq!((reading.problem.evaluate("010").unwrap().objective, reading.notices.len()), (4.0, 0));
        let error = read(&bytes[..bytes.len() - 9], &ReadOptions::default()).unwrap_err();
        assert!(error.to_string().contains("damaged or cut short"), "{error}");
    }
    let description = read(&archive, &ReadOptions::default()).unwrap().description().to_string();
    assert_eq!(description, "a rudy graph, compressed with bzip2, from `set/g.bz2` in a zip archive");

    let two = zip(&[("a.txt", GRAPH), ("b.txt", b"4 1\n1 4 2\n")]);
    assert!(read(&two, &ReadOptions::default()).unwrap().notices[0].contains("2 files (`a.txt`, `b.txt`)"));
    let second = read(&two, &ReadOptions { instance: Some(2), ..ReadOptions::default() }).unwrap();
    assert_eq!(second.problem.variables(), 4);
}

#[test]
fn an_archive_past_the_limits_is_refused_at_once() {
    let mut huge = zip(&[("g", GRAPH)]);
    // The size stands 24 bytes into the file's entry in the directory.
    let entry = huge.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    huge[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    let deep = (0..5).fold(GRAPH.to_vec(), |bytes, _| zstd(&bytes));
    let far = workbook("<row r='9999999'><c><v>1</v></c></row>");
    let wide = npy("<f8", "False", "(9999999, 9999999)", []);
    for (bytes, words) in [(huge, "256 MiB"), (deep, "layers"), (far, "limit"), (wide, "limit")] {
        let error = read(&bytes, &ReadOptions::default()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_workbook_keeps_its_strings_dates_and_row_numbers() {
    let options = ReadOptions { budget: Some(0), ..ReadOptions::default() };
    let problem = read(&prices("<f>C5*0.8</f><v>88</v>"), &options).unwrap().problem;
    assert_eq!(problem.name(0).unwrap(), "Le Mans, FR");
    assert!((problem.evaluate("1001").unwrap().objective - 0.16).abs() < 1e-12);
    let error = read(&prices("<f>C5*0.8</f>"), &options).unwrap_err().to_string();
    assert!(error.contains("line 6") && error.contains("`=C5*0.8`"), "{error}");
}

#[test]
fn arrays_are_read_in_every_order_and_layout() {
    for bytes in arrays() {
        let reading = read(&bytes, &for_kind(Kind::Polynomial)).unwrap();
        assert_eq!(reading.format, Format::Npy);
        assert_eq!(
            ["10", "01", "11"].map(|x| reading.problem.evaluate(x).unwrap().objective),
            [1.0, 8.0, 7.0]
        );
        assert!(read(&bytes, &ReadOptions::default()).unwrap_err().to_string().contains("`problem` = qubo"));
    }
    // Only a tour tells a matrix from its transpose.
    let one_way = npy("|u1", "True", "(3, 3)", [0, 8, 4, 1, 0, 16, 32, 2, 0]);
    assert_eq!(
        read(&one_way, &for_kind(Kind::Tsp)).unwrap().problem.evaluate("0,1,2").unwrap().objective,
        7.0
    );
}

#[test]
fn mutants_of_binary_files_are_read_or_refused() {
    let mut samples = arrays();
    samples.extend([bzip2(GRAPH), zstd(GRAPH), prices("<v>88</v>")]);
    fuzz(&samples, 100, |bytes| drop(read(bytes, &for_kind(Kind::Polynomial))));
    // A checksum stops most damage to an archive, so this damages what goes into one.
    let rows = "<row r='2'><c r='B2' s='1'><v>45321</v></c><c t='s'><v>1</v></c></row><row><c><v>2</v></c><c><v>3</v></c></row>";
    fuzz(&[rows], 100, |rows| drop(read(&workbook(&String::from_utf8_lossy(rows)), &ReadOptions::default())));
}
