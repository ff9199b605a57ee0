//! Frames in a file that names another link type.

use super::*;

/// editcap's name for the type that is suggested.
fn suggestion(named: LinkType, frames: &[Vec<u8>]) -> Option<String> {
    let frames = frames.iter().map(|frame| (testing::START, &frame[..]));
    let (_, outcome) = testing::audit(&testing::capture_of(named.0, frames));
    let text = outcome.wrong_link_type?.to_string();
    let (_, arguments) = text.split_once("editcap -T ")?;
    arguments.split(' ').next().map(String::from)
}

#[test]
fn the_type_that_fits_is_named() {
    let ipx = packet("0000a44c.020000000001", "0000a44c.020000000002");
    let sll = "0000 0001 0006 0200000000010000 0800";
    let sll2 = "0800 0000 00000005 0001 00 06 0200000000010000";
    for (named, frame, fitting) in [
        (LinkType::ETHERNET, under("0f00 0800", &ipv4()), "chdlc"),
        (LinkType::FRELAY, under("8f00 86dd", &ipv6()), "chdlc"),
        (LinkType::ETHERNET, under("0f00 8137", &ipx), "chdlc"),
        (LinkType::C_HDLC, under("ff03 0021", &ipv4()), "ppp"),
        (LinkType::ETHERNET, under("57", &ipv6()), "ppp"),
        (
            LinkType::C_HDLC,
            under("ff03 003d 80000001 21", &ipv4()[..9]),
            "ppp",
        ),
        (LinkType::C_HDLC, under("1841 03 cc", &ipv4()), "frelay"),
        (LinkType::PPP, under("1841 0800", &ipv4()), "frelay"),
        (LinkType::PPP, ethernet(), "ether"),
        (LinkType::RAW, ethernet(), "ether"),
        (LinkType::ETHERNET, ipv6(), "rawip"),
        (LinkType(147), ipv4(), "rawip"),
        (LinkType::ETHERNET, under(sll, &ipv4()), "linux-sll"),
        (LinkType::LINUX_SLL, under(sll2, &ipv4()), "linux-sll2"),
        (LinkType::ETHERNET, under("02000000", &ipv4()), "null"),
    ] {
        let keepalive = octets("8f00 8035 00000002 00000001 00000001 ffff");
        assert_eq!(
            suggestion(named, &[keepalive, frame]).as_deref(),
            Some(fitting)
        );
    }
}

#[test]
fn no_type_is_named_without_good_reason() {
    let hdlc = under("0f00 0800", &ipv4());
    let dns = under(&format!("{MACS} 0800"), &in_udp(53, &[]));
    let noise = Vec::from_iter((0..=255).map(|octet| vec![octet; 60]));
    assert_eq!(suggestion(LinkType::ETHERNET, &noise), None);
    assert_eq!(suggestion(LinkType::ETHERNET, &[hdlc.clone(), dns]), None);
    let with_rip = [hdlc.clone(), hdlc.clone(), ethernet()];
    assert_eq!(suggestion(LinkType::ETHERNET, &with_rip), None);
    // editcap would take the first octet for a direction, and drop it.
    assert_eq!(suggestion(LinkType::PPP_WITH_DIR, &[hdlc]), None);
}
