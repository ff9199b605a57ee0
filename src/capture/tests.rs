//! Files that `testdata/` has no example of, and the traps of the crates underneath.

use std::io::{self, Read, Write};
use std::ops::ControlFlow;

use super::formats::pcapng::options::{ISB_IFDROP, ISB_OSDROP, ISB_STARTTIME, OPT_COMMENT};
use super::*;
use crate::limits;
use crate::testing::octets;

const PCAP: &str = "d4c3b2a1 0200 0400 00000000 00000000 00000400 01000000";
const RECORD: &str = "01000000 02000000 03000000 03000000 aabbcc";
const SECTION: &str = "0a0d0d0a 1c000000 4d3c2b1a 0100 0000 ffffffffffffffff 1c000000";
const INTERFACE: &str = "01000000 14000000 0100 0000 00000000 14000000";

/// Each frame as `number@nanoseconds:data`, then how the file ended.
fn read(source: Result<impl Source, ReadError>) -> Vec<String> {
    let mut seen = Vec::new();
    let end = source.and_then(|mut source| {
        source.read_all(|frame| {
            let time = frame.time.map_or("-".into(), |time| time.0.to_string());
            seen.push(format!(
                "{}@{time}:{}",
                frame.number,
                hex::encode(frame.without_fcs())
            ));
            ControlFlow::Continue(())
        })
    });
    match end {
        Ok(Progress::End {
            in_mid_frame: false,
        }) => {}
        Ok(_) => seen.push("cut".into()),
        Err(error) => seen.push(error.to_string()),
    }
    seen
}

fn frames(file: &[u8]) -> Vec<String> {
    read(Reader::new(file))
}

#[track_caller]
fn assert_refused(file: &[u8], frames_before: usize, words: &str) {
    let seen = frames(file);
    assert!(
        seen.len() == frames_before + 1 && seen[frames_before].contains(words),
        "{:?}",
        seen.last()
    );
}

#[test]
fn the_modified_magic_is_read_in_both_byte_orders() {
    let little = "34cdb2a1 0200 0400 00000000 00000000 00000400 01000000
        01000000 02000000 01000000 01000000 0102030405060708 aa";
    let big = "a1b2cd34 0002 0004 00000000 00000000 00040000 00000001
        00000001 00000002 00000001 00000001 0102030405060708 aa";
    for file in [little, big] {
        assert_eq!(frames(&octets(file)), ["1@1000002000:aa"]);
    }
}

#[test]
fn the_fcs_is_taken_off_where_the_header_declares_one() {
    let file = format!("{} {RECORD}", PCAP.replace("01000000", "01000014"));
    assert_eq!(frames(&octets(&file)), ["1@1000002000:aa"]);
}

#[test]
fn a_pipe_may_deliver_one_octet_at_a_time() {
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }
    let pcap = octets(&format!("{PCAP} {RECORD} {RECORD}"));
    for file in [
        gzip(&pcap),
        zstd(&pcap),
        lz4(&pcap),
        legacy_lz4(&pcap),
        pcap,
    ] {
        assert_eq!(
            read(Reader::new(Trickle(&file))),
            ["1@1000002000:aabbcc", "2@1000002000:aabbcc"]
        );
    }
}

#[test]
fn an_error_of_the_reader_keeps_its_cause() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let seen = read(Reader::new(
        io::Cursor::new(octets(&format!("{PCAP} {RECORD}"))).chain(Broken),
    ));
    assert_eq!(
        seen,
        [
            "1@1000002000:aabbcc",
            "cannot be read past offset 43: the disk is gone"
        ]
    );
}

fn interface_with(options: &str) -> String {
    let len = hex::encode((20 + octets(options).len() as u32).to_le_bytes());
    format!("{SECTION} 01000000 {len} 0100 0000 00000000 {options} {len}")
}

#[test]
fn any_time_resolution_and_offset_is_read() {
    let time = |options: &str, ticks: &str| {
        frames(&octets(&format!(
            "{} 06000000 20000000 00000000 {ticks} 00000000 00000000 20000000",
            interface_with(options)
        )))
        .remove(0)
    };
    assert_eq!(
        time("0900 0100 8a000000", "00000000 00060000"),
        "1@1500000000:"
    );
    assert_eq!(time("0900 0100 0c000000", "00000000 b80b0000"), "1@3:");
    assert_eq!(
        time("0e00 0800 ffffffffffffffff", "00000000 01000000"),
        "1@-999999000:"
    );
    assert_eq!(
        time("0900 0100 00000000", "ffffffff ffffffff"),
        format!("1@{}:", i64::MAX)
    );
    assert_eq!(time("0900 0100 7f000000", "ffffffff ffffffff"), "1@0:");
}

#[test]
fn simple_and_custom_blocks_are_numbered_and_have_no_time() {
    let file = format!(
        "{SECTION} {INTERFACE}  ad0b0000 10000000 d97e0000 10000000  03000000 14000000 03000000 aabbcc00 14000000"
    );
    assert_eq!(frames(&octets(&file)), ["1@-:d97e0000", "2@-:aabbcc"]);
}

#[test]
fn the_obsolete_block_is_read_in_a_big_endian_section() {
    let file =
        "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c  00000001 00000014 0001 0000 00000000 00000014
                00000002 00000024 0000 0009 00000000 00000005 00000001 00000001 aa000000 00000024";
    assert_eq!(frames(&octets(file)), ["1@5000:aa"]);
}

#[test]
fn damage_is_told_from_truncation_and_has_its_offset() {
    let packet = |interface, captured| {
        format!(
            "06000000 24000000 {interface} 00000000 00000000 {captured} 01000000 aa000000 24000000"
        )
    };
    let good = format!("{SECTION} {INTERFACE} {}", packet("00000000", "01000000"));
    assert_refused(
        &octets(&format!("{good} {}", packet("00000000", "99000000"))),
        1,
        "offset 84: a packet block's contents",
    );
    assert_refused(
        &octets(&format!("{good} {}", packet("07000000", "01000000"))),
        1,
        "offset 84: a packet is on interface 7",
    );
    assert_refused(
        &octets(&format!("{good} 06000000 00000000 00000000")),
        1,
        "offset 84: a block claims 0 octets",
    );
    assert_refused(&octets(&format!("{good} 06000000 24000000 0000")), 1, "cut");
    assert_refused(
        &octets(&format!(
            "{PCAP} {RECORD} 00000000 00000000 00100000 3c000000 aa"
        )),
        1,
        "offset 43: a record claims 4096",
    );
    assert_refused(
        &octets(&format!(
            "{PCAP} {RECORD} 00000000 00000000 3c000000 3c000000 aa"
        )),
        1,
        "cut",
    );
}

#[test]
fn a_record_may_be_as_large_as_the_limit_and_no_larger() {
    let file = |len: usize| {
        [
            octets(PCAP),
            [0, 0, len as u32, len as u32]
                .map(u32::to_le_bytes)
                .concat(),
            vec![0; len],
        ]
        .concat()
    };
    let mut lens = Vec::new();
    Reader::new(&file(limits::RECORD_SIZE - 16)[..])
        .unwrap()
        .read_all(|frame| {
            lens.push(frame.data.len());
            ControlFlow::Continue(())
        })
        .unwrap();
    assert_eq!(lens, [limits::RECORD_SIZE - 16]);
    assert_refused(&file(limits::RECORD_SIZE - 15), 0, "record size limit");
}

#[test]
fn interfaces_are_limited() {
    let file = |count| [octets(SECTION), octets(INTERFACE).repeat(count)].concat();
    assert_eq!(frames(&file(limits::INTERFACES)), [""; 0]);
    assert_refused(
        &file(limits::INTERFACES + 1),
        0,
        "limit of 65536 interfaces",
    );
}

#[test]
fn other_formats_are_refused_by_name_with_a_remedy() {
    let cases: [(&[u8], &str); 8] = [
        (
            b"GMBU\x00\x02",
            "NetMon format, which is not read; convert it with `editcap",
        ),
        (b"TRSNIFF data    \x1a", "Sniffer format"),
        (b"snoop\0\0\0\0\0\0\x02", "snoop format"),
        (b"\xfd7zXZ\0\0", "`xz -dk FILE`"),
        (b"BZh91AY&SY", "`bzip2 -dk FILE`"),
        (b"\xef\xbb\xbf12:00:00 IP", "is text"),
        (b"\x7fELF", "it starts with 7f454c46"),
        (b"\xd4\xc3\xb2\xa1\x02", "inside the file header"),
    ];
    cases
        .into_iter()
        .for_each(|(file, words)| assert_refused(file, 0, words));
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(plain).unwrap();
    encoder.finish().unwrap()
}

fn zstd(plain: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(plain, ruzstd::encoding::CompressionLevel::Uncompressed)
}

fn lz4(plain: &[u8]) -> Vec<u8> {
    let info = lz4_flex::frame::FrameInfo::new()
        .block_size(lz4_flex::frame::BlockSize::Max64KB)
        .content_checksum(true);
    let mut encoder = lz4_flex::frame::FrameEncoder::with_frame_info(info, Vec::new());
    encoder.write_all(plain).unwrap();
    encoder.finish().unwrap()
}

/// What `lz4 -l` writes, but with small blocks.
fn legacy_lz4(plain: &[u8]) -> Vec<u8> {
    let mut member = octets("02214c18");
    for block in plain.chunks(1 << 16).map(lz4_flex::block::compress) {
        member.extend((block.len() as u32).to_le_bytes());
        member.extend(block);
    }
    member
}

/// A capture that is long enough for several blocks of each compressor.
fn long_capture() -> Vec<u8> {
    let records =
        (0..20_000_u32).flat_map(|second| [second, 0, 4, 4, second].map(u32::to_le_bytes).concat());
    octets(PCAP).into_iter().chain(records).collect()
}

#[test]
fn a_compressed_file_that_is_cut_short_is_read_to_there() {
    for compress in [gzip, zstd, lz4, legacy_lz4] {
        let file = compress(&long_capture());
        let seen = frames(&file[..file.len() * 9 / 10]);
        assert!(
            seen.len() > 12_000 && seen.last().unwrap() == "cut",
            "{} {:?}",
            seen.len(),
            seen.last()
        );
    }
}

#[test]
fn a_wrong_checksum_is_damage_and_loses_nothing() {
    for (compress, from_end) in [(gzip as fn(&[u8]) -> Vec<u8>, 5), (zstd, 1), (lz4, 1)] {
        let mut file = compress(&long_capture());
        *file.iter_mut().nth_back(from_end - 1).unwrap() ^= 1;
        assert_refused(&file, 20_000, "compression is damaged");
    }
}

#[test]
fn the_decompression_window_is_limited() {
    let file = |window: &str| octets(&format!("28b52ffd 00 {window} 590100 {PCAP} {RECORD}"));
    assert_eq!(frames(&file("88")), ["1@1000002000:aabbcc"]);
    assert_refused(&file("90"), 0, "decompression window limit of 128 MiB");
}

fn member<'a>(name: &str, file: &'a [u8]) -> Member<'a> {
    let reopen = move |resources| Reader::with(file, resources);
    Member::of_file(name.into(), Reader::new(file).unwrap(), reopen)
}

#[test]
fn a_merged_file_is_opened_only_when_its_time_comes() {
    let log = std::cell::RefCell::new(Vec::new());
    let files = [5, 1, 3].map(|micros| {
        let packets = packet_at(micros) + &packet_at(micros + 1);
        octets(&format!("{SECTION} {INTERFACE} {packets}"))
    });
    let members = files
        .iter()
        .zip(["late", "early", "middle"])
        .map(|(file, name)| {
            let log = &log;
            Member::of_file(
                name.into(),
                Reader::new(&file[..]).unwrap(),
                move |resources| {
                    log.borrow_mut().push(name.to_owned());
                    Reader::with(&file[..], resources)
                },
            )
        });
    let progress = Merge::new(members.collect()).read_all(|frame| {
        log.borrow_mut().push(frame.time.unwrap().0.to_string());
        ControlFlow::Continue(())
    });
    progress.unwrap();
    assert_eq!(
        log.take().join(" "),
        "early 1000 2000 middle 3000 4000 late 5000 6000"
    );
}

#[test]
fn merged_files_are_in_time_order_and_one_damaged_file_stops_no_other() {
    let file = |seconds: &[u8], end: &str| {
        let records = seconds
            .iter()
            .map(|second| format!("{second:02x}000000 00000000 01000000 01000000 {second:02x}"));
        octets(&format!("{PCAP} {} {end}", records.collect::<String>()))
    };
    let first = file(&[1, 4], "");
    let second = file(&[2], "00000000 00000000 ffffff7f ffffff7f");
    let merge = Merge::new(vec![
        Member::of_stream("a".into(), Reader::new(&first[..]).unwrap()),
        member("b", &second),
    ]);
    let seen = read(Ok(merge));
    assert_eq!(
        seen[..3],
        ["1@1000000000:01", "2@2000000000:02", "3@4000000000:04"]
    );
    assert!(seen[3].contains("b is damaged at offset 41"), "{}", seen[3]);
}

#[test]
fn a_copy_keeps_comments_and_adds_its_own() {
    let interface = Interface {
        name: Some("wan0".into()),
        ..Interface::new(LinkType::PPP)
    };
    let mut first = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let mut second = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    first
        .write(
            &Frame::new(FrameNumber(1), Timestamp(7), &interface, &[1]),
            &["old".into()],
        )
        .unwrap();
    Reader::new(&first.finish().unwrap()[..])
        .unwrap()
        .read_all(|frame| {
            second.write(frame, &["new".into()]).unwrap();
            ControlFlow::Continue(())
        })
        .unwrap();
    let mut seen = Vec::new();
    let note = |frame: &Frame<'_>| {
        let options = frame
            .parsed_options()
            .map(|(code, value)| (code, value.to_vec()));
        seen.push((frame.interface.clone(), frame.time, options.collect()));
        ControlFlow::Continue(())
    };
    Reader::new(&second.finish().unwrap()[..])
        .unwrap()
        .read_all(note)
        .unwrap();
    assert_eq!(
        seen,
        [(
            interface,
            Some(Timestamp(7)),
            vec![
                (OPT_COMMENT, b"old".to_vec()),
                (OPT_COMMENT, b"new".to_vec())
            ]
        )]
    );
}

/// Fuzzing found this input.
#[test]
fn lz4_frames_may_differ_in_block_size() {
    let info = lz4_flex::frame::FrameInfo::new().block_size(lz4_flex::frame::BlockSize::Max4MB);
    let mut encoder = lz4_flex::frame::FrameEncoder::with_frame_info(info, Vec::new());
    encoder.write_all(&octets(PCAP)).unwrap();
    assert_eq!(
        frames(&[encoder.finish().unwrap(), lz4(&octets(RECORD))].concat()),
        ["1@1000002000:aabbcc"]
    );
}

#[test]
fn legacy_lz4_members_and_frames_come_in_any_order() {
    let record = octets(RECORD);
    let file = [
        legacy_lz4(&octets(PCAP)),
        legacy_lz4(&record),
        legacy_lz4(&[]),
        lz4(&record),
        legacy_lz4(&record),
        octets("502a4d18 02000000 abcd"),
        legacy_lz4(&record),
    ]
    .concat();
    let whole = [1, 2, 3, 4].map(|number| format!("{number}@1000002000:aabbcc"));
    assert_eq!(frames(&file), whole);
    assert_refused(&[&file[..], &[0x20]].concat(), 4, "cut");
    let bad_block = octets("03000000 0f ffff");
    assert_refused(&[file, bad_block].concat(), 4, "lz4 compression is damaged");
}

#[test]
fn a_last_block_whose_length_is_wrong_is_damaged_and_not_cut() {
    let packet =
        |len| format!("06000000 {len} 00000000 00000000 00000000 00000000 00000000 20000000");
    assert_refused(
        &octets(&format!("{SECTION} {INTERFACE} {}", packet("00100000"))),
        0,
        "two lengths differ",
    );
    let whole = octets(&format!("{SECTION} {INTERFACE} {}", packet("20000000")));
    assert_eq!(frames(&whole[..whole.len() - 4]), ["cut"]);
}

#[test]
fn an_interface_is_known_by_its_name_in_later_sections() {
    let section = |name| {
        let interface = interface_with(&format!("0200 0100 {name}000000"));
        format!(
            "{interface} 06000000 20000000 00000000 00000000 00000000 00000000 00000000 20000000"
        )
    };
    let file = octets(&["61", "62", "61"].map(section).join(" "));
    let mut numbers = Vec::new();
    let note = |frame: &Frame<'_>| {
        numbers.push(frame.interface.index);
        ControlFlow::Continue(())
    };
    Reader::new(&file[..]).unwrap().read_all(note).unwrap();
    assert_eq!(numbers, [0, 1, 0]);
}

#[test]
fn an_enhanced_block_loses_its_padding_and_keeps_its_packet_despite_a_bad_option() {
    let packet = "06000000 28000000 00000000 00000000 01000000 01000000 01000000 aabbccdd 0100 ff00 28000000";
    assert_eq!(
        frames(&octets(&format!("{SECTION} {INTERFACE} {packet}"))),
        ["1@1000:aa"]
    );
}

#[test]
fn zeros_after_compressed_data_are_padding() {
    for compress in [gzip, zstd, lz4, legacy_lz4] {
        let first = compress(&octets(&format!("{PCAP} {RECORD}")));
        let second = compress(&octets(RECORD));
        for len in [0, 1, 2, 3, 4, 9, 512, 20_000] {
            let padding = vec![0; len];
            let file = [&first[..], &padding, &second, &padding].concat();
            assert_eq!(
                frames(&file),
                ["1@1000002000:aabbcc", "2@1000002000:aabbcc"]
            );
        }
        let file = [&first[..], &[0; 8], b"neither zeros nor a member"].concat();
        assert_refused(&file, 1, "compression is damaged");
    }
}

const BIG_ENDIAN_START: &str = "0a0d0d0a 0000001c 1a2b3c4d 0001 0000 ffffffffffffffff 0000001c
    00000001 00000014 0001 0000 00000000 00000014";

/// What `pick` gives for each frame of a file, which must be the same for a copy of the file.
fn in_file_and_copy<T: PartialEq + std::fmt::Debug>(
    file: &[u8],
    pick: fn(&Frame<'_>) -> T,
) -> Vec<T> {
    let read_and_copy = |file: &[u8]| {
        let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
        let mut picked = Vec::new();
        let progress = Reader::new(file).unwrap().read_all(|frame| {
            picked.push(pick(frame));
            writer.write(frame, &[]).unwrap();
            ControlFlow::Continue(())
        });
        progress.unwrap();
        (picked, writer.finish().unwrap())
    };
    let (picked, copy) = read_and_copy(file);
    assert_eq!(read_and_copy(&copy).0, picked);
    picked
}

#[test]
fn the_flags_of_a_big_endian_frame_are_read_and_copied() {
    let packet = "00000006 00000028 00000000 00000000 00000000 00000000 00000000 0002 0004 01000002 00000028";
    let file = octets(&format!("{BIG_ENDIAN_START} {packet}"));
    let seen = in_file_and_copy(&file, |frame| (frame.is_damaged(), frame.direction()));
    assert_eq!(seen, [(true, Some(Direction::Outbound))]);
}

/// A pcapng with one frame of six octets, whose interface and flags each give an FCS length.
fn with_fcs_lengths(of_interface: u8, of_packet: u32) -> Vec<u8> {
    let interface = interface_with(&format!("0d00 0100 {of_interface:02x}000000"));
    let flags = hex::encode((of_packet << 5 | 2).to_le_bytes());
    octets(&format!(
        "{interface} 06000000 30000000 00000000 00000000 00000000 06000000 06000000
        aabbccddeeff0000 0200 0400 {flags} 30000000"
    ))
}

#[test]
fn the_fcs_length_in_a_packets_flags_overrides_its_interfaces() {
    for (of_interface, of_packet, left) in [(0, 2, 4), (4, 2, 4), (2, 4, 2), (4, 0, 2), (0, 15, 0)]
    {
        let file = with_fcs_lengths(of_interface, of_packet);
        assert_eq!(
            in_file_and_copy(&file, |frame| frame.without_fcs().len()),
            [left]
        );
    }
}

#[test]
fn a_copy_in_pcap_has_no_fcs_that_it_cannot_declare() {
    let copy = |file: Vec<u8>| {
        let mut writer = Writer::new(Vec::new(), FileFormat::Pcap).unwrap();
        let mut written = Ok(());
        let progress = Reader::new(&file[..]).unwrap().read_all(|frame| {
            written = writer.write(frame, &[]);
            ControlFlow::Continue(())
        });
        progress.unwrap();
        written.map(|()| frames(&writer.finish().unwrap()))
    };
    assert_eq!(copy(with_fcs_lengths(0, 2)).unwrap(), ["1@0:aabbccdd"]);
    assert_eq!(copy(with_fcs_lengths(2, 2)).unwrap(), ["1@0:aabbccdd"]);
    let refusal = copy(with_fcs_lengths(4, 2)).unwrap_err();
    assert!(refusal.to_string().contains("one FCS length"));
}

#[test]
fn a_packets_drop_count_is_read_from_either_block_and_copied() {
    let times_and_lengths = "00000000 00000000 00000000 00000000";
    let file = format!(
        "{BIG_ENDIAN_START}
        00000006 0000002c 00000000 {times_and_lengths} 0004 0008 0000000000000007 0000002c
        00000006 00000020 00000000 {times_and_lengths} 00000020
        00000002 00000020 0000 0009 {times_and_lengths} 00000020
        00000002 00000020 0000 ffff {times_and_lengths} 00000020"
    );
    assert_eq!(
        in_file_and_copy(&octets(&file), |frame| frame.dropped_before),
        [7, 0, 9, 0]
    );
}

fn packet_at(micros: u8) -> String {
    format!("06000000 20000000 00000000 00000000 {micros:02x}000000 00000000 00000000 20000000")
}

/// A statistics block for the first interface.
fn statistics(options: &[(u16, u64)]) -> String {
    let len = hex::encode((24 + 12 * options.len() as u32).to_le_bytes());
    let option = |(code, value): &(u16, u64)| {
        hex::encode([&code.to_le_bytes()[..], &[8, 0], &value.to_le_bytes()].concat())
    };
    let options: String = options.iter().map(option).collect();
    format!("05000000 {len} 00000000 00000000 00000000 {options} {len}")
}

/// Gives each drop report as its interface, next frame and count.
fn drops(mut source: impl Source) -> Vec<(u32, u64, u64)> {
    source.read_all(|_| ControlFlow::Continue(())).unwrap();
    source
        .take_drops()
        .reports()
        .iter()
        .map(|report| (report.interface.index, report.before.0, report.count))
        .collect()
}

fn drops_in(blocks: &[String]) -> Vec<(u32, u64, u64)> {
    let file = octets(&format!("{SECTION} {INTERFACE} {}", blocks.concat()));
    drops(Reader::new(&file[..]).unwrap())
}

#[test]
fn only_a_rise_of_the_drop_counters_is_reported() {
    let blocks = [
        packet_at(1),
        statistics(&[(ISB_IFDROP, 3), (ISB_OSDROP, 2)]),
        packet_at(2),
        statistics(&[(ISB_IFDROP, 3), (ISB_OSDROP, u64::MAX)]),
        packet_at(3),
        statistics(&[(ISB_IFDROP, 4), (ISB_OSDROP, 2)]),
    ];
    assert_eq!(drops_in(&blocks), [(0, 2, 5), (0, 4, 1)]);
    let big_endian =
        "00000005 00000024 00000000 00000000 00000000 0005 0008 0000000000000006 00000024";
    let undescribed = big_endian.replacen("00000000", "00000009", 1);
    let file = octets(&format!("{BIG_ENDIAN_START} {big_endian} {undescribed}"));
    assert_eq!(drops(Reader::new(&file[..]).unwrap()), [(0, 1, 6)]);
}

#[test]
fn drop_counters_start_again_in_a_section_with_another_start_time() {
    let section = |start, total| {
        let counters = statistics(&[(ISB_STARTTIME, start), (ISB_IFDROP, total)]);
        format!("{SECTION} {INTERFACE} {} {counters}", packet_at(1))
    };
    let sections = [section(100, 3), section(100, 4), section(200, 4)];
    assert_eq!(drops_in(&sections), [(0, 2, 3), (0, 3, 1), (0, 4, 4)]);
}

#[test]
fn drop_reports_are_limited_and_their_total_stays_exact() {
    let total = limits::DROP_REPORTS as u64 + 10;
    let blocks = (1..=total).map(|drops| packet_at(1) + &statistics(&[(ISB_OSDROP, drops)]));
    let reports = drops_in(&Vec::from_iter(blocks));
    assert_eq!(reports.len(), limits::DROP_REPORTS);
    assert_eq!(reports.last(), Some(&(0, total + 1, 11)));
}

#[test]
fn a_merge_reports_drops_by_its_own_frames_and_interfaces() {
    let dropped = |total| statistics(&[(ISB_IFDROP, total)]);
    let first = [
        interface_with("0200 0100 61000000"),
        packet_at(1),
        packet_at(3),
        packet_at(5),
    ];
    let second = [
        interface_with("0200 0100 62000000"),
        packet_at(2),
        dropped(2),
        packet_at(4),
        dropped(9),
    ];
    let files = [octets(&second.concat()), octets(&first.concat())];
    let merge = || Merge::new(files.iter().map(|file| member("", file)).collect());
    let mut indexes = Vec::new();
    let note = |frame: &Frame<'_>| {
        indexes.push(frame.interface.index);
        ControlFlow::Continue(())
    };
    merge().read_all(note).unwrap();
    assert_eq!(indexes, [0, 1, 0, 1, 0]);
    assert_eq!(drops(merge()), [(1, 4, 2), (1, 6, 7)]);
}
