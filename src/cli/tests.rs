use clap::CommandFactory;

use super::options::keys::parse_file;
use super::program::Cli;
use crate::wire::Key;

#[test]
fn the_arguments_are_consistent() {
    Cli::command().debug_assert();
}

fn key(id: Option<u8>, secret: &str) -> Key {
    Key::new(id, secret)
}

#[test]
fn a_key_file_reads_the_same_however_it_was_saved() {
    let text = "# lab\r\n7:sécret \r\n\r\n:12:30\r\n9: \" spaced \"";
    let utf16 = |mark: &str, octets: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(octets)
            .collect::<Vec<_>>()
    };
    let files = [
        text.replace('\r', "").into_bytes(),
        text.replace('\n', "").into_bytes(),
        format!("\u{feff}{text}\x1a").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ];
    for file in files {
        assert_eq!(
            parse_file(&file).unwrap(),
            [
                key(Some(7), "sécret"),
                key(None, "12:30"),
                key(Some(9), " spaced ")
            ]
        );
    }
}

#[test]
fn a_bad_key_file_names_its_line_and_not_its_secret() {
    let error = |file: &[u8]| format!("{:#}", parse_file(file).unwrap_err());
    assert_eq!(
        error(b"a\n1:s\xe9cret"),
        "line 2: it is neither UTF-8 nor UTF-16; save the file as UTF-8"
    );
    assert!(error(b"\n\n300:secret").starts_with("line 3: a key id runs from 0 to 255"));
    assert!(error(b"# nothing\n").starts_with("it has no key"));
}

#[test]
fn a_key_that_looks_like_a_row_of_a_spreadsheet_is_doubted() {
    for line in [
        "1,right",
        "1\tright",
        "1;right",
        "1 right",
        "\"1\",\"right\"",
        "\"1:right\"",
        "1:'right'",
        "1:right # hub",
        "1:right,",
    ] {
        let doubt = parse_file(format!("# keys\n{line}").as_bytes())
            .unwrap()
            .remove(0)
            .doubt;
        assert!(
            doubt.is_some_and(|doubt| doubt.starts_with("line 2,") && !doubt.contains("right")),
            "{line}"
        );
    }
    assert_eq!(parse_file(b"1:\"two words\"").unwrap()[0].doubt, None);
}
