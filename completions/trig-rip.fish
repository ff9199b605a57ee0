# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_trig_rip_global_optspecs
    string join \n color= config= no-config h/help V/version
end

function __fish_trig_rip_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_trig_rip_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_trig_rip_using_subcommand
    set -l cmd (__fish_trig_rip_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c trig-rip -n "__fish_trig_rip_needs_command" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_needs_command" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_needs_command" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -s V -l version -d 'Print version'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "dump" -d 'What was sent? One line a message'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "audit" -d 'Is anything wrong? Findings, a table of sessions, a verdict'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "watch" -d 'What is going wrong now? A line when a finding opens, and one when it clears'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "sessions" -d 'Who spoke to whom, and how well?'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "network" -d 'Which routers are there, and how are their links? A list or a drawing'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "reach" -d 'Who lacks a route, and since when?'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "flow" -d 'In what order? A ladder diagram for each session'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "routes" -d 'What did each router hold?'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "calls" -d 'Why does this line cost so much? Each call, and what kept it up'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "mib" -d 'What would SNMP have shown? RFC 1724\'s objects for each router'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "extract" -d 'What can I send to the vendor? A cut of the capture, without secrets'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "explain" -d 'What does this finding mean?'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "fields" -d 'The names that -Y and -e take'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "simulate" -d 'What should an exchange look like? Writes a capture of two routers'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "probe" -d 'Does this router keep the rules? Plays its peer on a lab link'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "wireshark-plugin" -d 'Print a Lua dissector that lets Wireshark read these packets'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "completions" -d 'Print completions for a shell'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "man" -d 'Print the manual page'
complete -c trig-rip -n "__fish_trig_rip_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s Y -l filter -d 'List only the messages that match this display filter' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s e -l field -d 'Print this field; repeat for more columns' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s E -d 'How -e prints: header=y, separator=X, aggregator=X, occurrence=f|l|a, quote=d|s|n' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s T -d 'The form of the output, as for tshark' -r -f -a "text\t''
fields\t''
json\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s c -l count -d 'Stop after listing this many messages' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s w -l write -d 'Write the matching frames to a capture instead: pcap if OUT ends in .pcap, else pcapng' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s V -l verbose -d 'Show each message\'s field tree'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s x -l hex -d 'Show each frame\'s octets'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l json -d 'Print one JSON object a message'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s n -d 'For habit\'s sake: names are never looked up'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s l -d 'For habit\'s sake: a live capture is always printed as it comes'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand dump" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l fail-on -d 'Exit with status 1 for a finding of this severity or above; an error fails the verdict even so' -r -f -a "error\t''
warning\t''
note\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l select -d 'Report only these rules; `trig-rip explain` lists them' -r -f -a "missing-ack\t''
stuck-sender\t''
stale-retransmission\t''
retransmission\t''
spurious-retransmission\t''
pending-at-end\t''
unanswered-request\t''
unexpected-ack\t''
endless-retransmission\t''
flush-mismatch\t''
missing-flush\t''
early-update\t''
flush-with-routes\t''
sequence-wrap\t''
sequence-reuse\t''
sequence-gap\t''
sequence-regression\t''
peer-restart\t''
bad-fragment\t''
reassembly-timeout\t''
incomplete-update\t''
dialect-mismatch\t''
auth-mismatch\t''
circuit-down\t''
missing-reprime\t''
peer-mismatch\t''
router-silent\t''
peer-shutdown\t''
unanswered-query\t''
lost-updates\t''
auth-failed\t''
auth-replay\t''
auth-omitted\t''
auth-unchecked\t''
cleartext-password\t''
malformed-packet\t''
bad-update-header\t''
too-many-entries\t''
bad-route\t''
nonzero-next-hop\t''
nonzero-reserved\t''
unknown-command\t''
bad-source-port\t''
bad-checksum\t''
off-link-source\t''
peer-lost\t''
split-horizon\t''
count-to-infinity\t''
route-expired\t''
route-flap\t''
metric-limit\t''
duplicate-origin\t''
no-rip-traffic\t''
one-way-capture\t''
truncated-frame\t''
truncated-file\t''
unsupported-link\t''
missing-fragment\t''
duplicate-frame\t''
damaged-frame\t''
capture-loss\t''
time-steps-back\t''
partial-overlap\t''
expected-route\t''
unused-accept\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l ignore -d 'Do not report these rules' -r -f -a "missing-ack\t''
stuck-sender\t''
stale-retransmission\t''
retransmission\t''
spurious-retransmission\t''
pending-at-end\t''
unanswered-request\t''
unexpected-ack\t''
endless-retransmission\t''
flush-mismatch\t''
missing-flush\t''
early-update\t''
flush-with-routes\t''
sequence-wrap\t''
sequence-reuse\t''
sequence-gap\t''
sequence-regression\t''
peer-restart\t''
bad-fragment\t''
reassembly-timeout\t''
incomplete-update\t''
dialect-mismatch\t''
auth-mismatch\t''
circuit-down\t''
missing-reprime\t''
peer-mismatch\t''
router-silent\t''
peer-shutdown\t''
unanswered-query\t''
lost-updates\t''
auth-failed\t''
auth-replay\t''
auth-omitted\t''
auth-unchecked\t''
cleartext-password\t''
malformed-packet\t''
bad-update-header\t''
too-many-entries\t''
bad-route\t''
nonzero-next-hop\t''
nonzero-reserved\t''
unknown-command\t''
bad-source-port\t''
bad-checksum\t''
off-link-source\t''
peer-lost\t''
split-horizon\t''
count-to-infinity\t''
route-expired\t''
route-flap\t''
metric-limit\t''
duplicate-origin\t''
no-rip-traffic\t''
one-way-capture\t''
truncated-frame\t''
truncated-file\t''
unsupported-link\t''
missing-fragment\t''
duplicate-frame\t''
damaged-frame\t''
capture-loss\t''
time-steps-back\t''
partial-overlap\t''
expected-route\t''
unused-accept\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l deny -d 'Raise these rules to errors' -r -f -a "missing-ack\t''
stuck-sender\t''
stale-retransmission\t''
retransmission\t''
spurious-retransmission\t''
pending-at-end\t''
unanswered-request\t''
unexpected-ack\t''
endless-retransmission\t''
flush-mismatch\t''
missing-flush\t''
early-update\t''
flush-with-routes\t''
sequence-wrap\t''
sequence-reuse\t''
sequence-gap\t''
sequence-regression\t''
peer-restart\t''
bad-fragment\t''
reassembly-timeout\t''
incomplete-update\t''
dialect-mismatch\t''
auth-mismatch\t''
circuit-down\t''
missing-reprime\t''
peer-mismatch\t''
router-silent\t''
peer-shutdown\t''
unanswered-query\t''
lost-updates\t''
auth-failed\t''
auth-replay\t''
auth-omitted\t''
auth-unchecked\t''
cleartext-password\t''
malformed-packet\t''
bad-update-header\t''
too-many-entries\t''
bad-route\t''
nonzero-next-hop\t''
nonzero-reserved\t''
unknown-command\t''
bad-source-port\t''
bad-checksum\t''
off-link-source\t''
peer-lost\t''
split-horizon\t''
count-to-infinity\t''
route-expired\t''
route-flap\t''
metric-limit\t''
duplicate-origin\t''
no-rip-traffic\t''
one-way-capture\t''
truncated-frame\t''
truncated-file\t''
unsupported-link\t''
missing-fragment\t''
duplicate-frame\t''
damaged-frame\t''
capture-loss\t''
time-steps-back\t''
partial-overlap\t''
expected-route\t''
unused-accept\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l max-findings -d 'List this many findings of each rule in each file, and only count the rest' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l format -d 'The form of the report [default: by the extension of -o, else text]' -r -f -a "text\t''
json\t''
junit\t''
github\t''
html\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -s o -l output -d 'Write the report to a file; the text form still goes to standard output' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l annotate -d 'Copy the capture, with findings and summaries as packet comments for Wireshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l json -d 'The same as --format json'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -s q -l quiet -d 'Print only the verdict; -o still gets the whole report'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand audit" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l fail-on -d 'Exit with status 1 for a finding of this severity or above; an error fails the verdict even so' -r -f -a "error\t''
warning\t''
note\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l select -d 'Report only these rules; `trig-rip explain` lists them' -r -f -a "missing-ack\t''
stuck-sender\t''
stale-retransmission\t''
retransmission\t''
spurious-retransmission\t''
pending-at-end\t''
unanswered-request\t''
unexpected-ack\t''
endless-retransmission\t''
flush-mismatch\t''
missing-flush\t''
early-update\t''
flush-with-routes\t''
sequence-wrap\t''
sequence-reuse\t''
sequence-gap\t''
sequence-regression\t''
peer-restart\t''
bad-fragment\t''
reassembly-timeout\t''
incomplete-update\t''
dialect-mismatch\t''
auth-mismatch\t''
circuit-down\t''
missing-reprime\t''
peer-mismatch\t''
router-silent\t''
peer-shutdown\t''
unanswered-query\t''
lost-updates\t''
auth-failed\t''
auth-replay\t''
auth-omitted\t''
auth-unchecked\t''
cleartext-password\t''
malformed-packet\t''
bad-update-header\t''
too-many-entries\t''
bad-route\t''
nonzero-next-hop\t''
nonzero-reserved\t''
unknown-command\t''
bad-source-port\t''
bad-checksum\t''
off-link-source\t''
peer-lost\t''
split-horizon\t''
count-to-infinity\t''
route-expired\t''
route-flap\t''
metric-limit\t''
duplicate-origin\t''
no-rip-traffic\t''
one-way-capture\t''
truncated-frame\t''
truncated-file\t''
unsupported-link\t''
missing-fragment\t''
duplicate-frame\t''
damaged-frame\t''
capture-loss\t''
time-steps-back\t''
partial-overlap\t''
expected-route\t''
unused-accept\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l ignore -d 'Do not report these rules' -r -f -a "missing-ack\t''
stuck-sender\t''
stale-retransmission\t''
retransmission\t''
spurious-retransmission\t''
pending-at-end\t''
unanswered-request\t''
unexpected-ack\t''
endless-retransmission\t''
flush-mismatch\t''
missing-flush\t''
early-update\t''
flush-with-routes\t''
sequence-wrap\t''
sequence-reuse\t''
sequence-gap\t''
sequence-regression\t''
peer-restart\t''
bad-fragment\t''
reassembly-timeout\t''
incomplete-update\t''
dialect-mismatch\t''
auth-mismatch\t''
circuit-down\t''
missing-reprime\t''
peer-mismatch\t''
router-silent\t''
peer-shutdown\t''
unanswered-query\t''
lost-updates\t''
auth-failed\t''
auth-replay\t''
auth-omitted\t''
auth-unchecked\t''
cleartext-password\t''
malformed-packet\t''
bad-update-header\t''
too-many-entries\t''
bad-route\t''
nonzero-next-hop\t''
nonzero-reserved\t''
unknown-command\t''
bad-source-port\t''
bad-checksum\t''
off-link-source\t''
peer-lost\t''
split-horizon\t''
count-to-infinity\t''
route-expired\t''
route-flap\t''
metric-limit\t''
duplicate-origin\t''
no-rip-traffic\t''
one-way-capture\t''
truncated-frame\t''
truncated-file\t''
unsupported-link\t''
missing-fragment\t''
duplicate-frame\t''
damaged-frame\t''
capture-loss\t''
time-steps-back\t''
partial-overlap\t''
expected-route\t''
unused-accept\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l deny -d 'Raise these rules to errors' -r -f -a "missing-ack\t''
stuck-sender\t''
stale-retransmission\t''
retransmission\t''
spurious-retransmission\t''
pending-at-end\t''
unanswered-request\t''
unexpected-ack\t''
endless-retransmission\t''
flush-mismatch\t''
missing-flush\t''
early-update\t''
flush-with-routes\t''
sequence-wrap\t''
sequence-reuse\t''
sequence-gap\t''
sequence-regression\t''
peer-restart\t''
bad-fragment\t''
reassembly-timeout\t''
incomplete-update\t''
dialect-mismatch\t''
auth-mismatch\t''
circuit-down\t''
missing-reprime\t''
peer-mismatch\t''
router-silent\t''
peer-shutdown\t''
unanswered-query\t''
lost-updates\t''
auth-failed\t''
auth-replay\t''
auth-omitted\t''
auth-unchecked\t''
cleartext-password\t''
malformed-packet\t''
bad-update-header\t''
too-many-entries\t''
bad-route\t''
nonzero-next-hop\t''
nonzero-reserved\t''
unknown-command\t''
bad-source-port\t''
bad-checksum\t''
off-link-source\t''
peer-lost\t''
split-horizon\t''
count-to-infinity\t''
route-expired\t''
route-flap\t''
metric-limit\t''
duplicate-origin\t''
no-rip-traffic\t''
one-way-capture\t''
truncated-frame\t''
truncated-file\t''
unsupported-link\t''
missing-fragment\t''
duplicate-frame\t''
damaged-frame\t''
capture-loss\t''
time-steps-back\t''
partial-overlap\t''
expected-route\t''
unused-accept\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l prometheus -d 'Keep metrics in this file, for node_exporter\'s textfile collector' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l notes -d 'Show notes too'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l json -d 'One JSON object a line for each event'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand watch" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l json -d 'Print one JSON object a session'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand sessions" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l format -d 'Tables, JSON, or a drawing for Graphviz or Mermaid' -r -f -a "text\t''
json\t''
dot\t''
mermaid\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l at -d 'As of this frame or time, not the end: 120, 14:02, a date and time, or 90s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l json -d 'The same as --format json'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l all -d 'List or draw every router, link and route, however many are in good order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand network" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l at -d 'As of this frame or time, not the end: 120, 14:02, a date and time, or 90s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l json -d 'Print one JSON object for each destination and router'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l all -d 'List every destination, router and change, however many there are'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand reach" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l all -d 'Draw every message, and fold nothing'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l json -d 'Print one JSON object a row'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand flow" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l at -d 'As of this frame or time, not the end: 120, 14:02, a date and time, or 90s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l history -d 'Follow a destination: a prefix and all within it, a host, 00a44c01 or 0004:FS_1' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l changes -d 'The changes to all destinations, in order of time'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l json -d 'Print one JSON object a route'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand routes" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l idle-timeout -d 'Say what kept such a timer from running out; without circuit control, work out its calls' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l json -d 'Print one JSON object a call'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand calls" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l router -d 'Only this router' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l format -d 'Tables, one JSON object a router, or the lines of `snmpwalk -On`' -r -f -a "text\t''
json\t''
walk\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l json -d 'The same as --format json'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l show-secrets -d 'Show passwords instead of masking them'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand mib" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -s w -l write -d 'Write the cut here: as pcapng, or as pcap without comments if OUT ends in .pcap' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -s r -d 'A capture, named as for tshark' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -s i -l interface -d 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -s f -l capture-filter -d 'With -i, capture only what passes this filter, in tcpdump\'s syntax' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l name -d 'Call these addresses one router, by this name; repeat for more routers' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l peer -d 'Keep only this router\'s sessions: an address, or a name from --name' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l session -d 'Keep only this session, by the number that `sessions` gives it' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l port -d 'Take this UDP port for RIP as well' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l max-sessions -d 'Follow this many sessions at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l max-routes -d 'Follow this many routes at most' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -s t -l time -d 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]' -r -f -a "r\t''
a\t''
ad\t''
u\t''
ud\t''
l\t''
ld\t''
d\t''
dd\t''
e\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l since -d 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l until -d 'Show only what happened up to then; states, counts and the verdict are still the whole capture\'s' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l retransmit-timer -d 'How long a router waits before it resends; reassembly takes four of these' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l give-up -d 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l database-timer -d 'How long a route lasts after a flush, or in plain RIP' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l hold-down -d 'How long an unreachable route is kept' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l key -d 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l merge -d 'Read the files as one capture, in time order'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l verify-checksums -d 'Check IPv4 and UDP checksums'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l both-ends -d 'Read two files as captures of one link, one from each end'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l show-secrets -d 'Leave passwords, digests and CHAP responses in the cut'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand extract" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand explain" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand explain" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand explain" -l json -d 'Print one JSON object a rule, or for what is named'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand explain" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand explain" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand fields" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand fields" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand fields" -l json -d 'Print one JSON object a field'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand fields" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand fields" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -s w -l write -d 'The capture to write: pcapng if OUT ends in .pcapng, else pcap; - for standard output' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l dialect -d 'RFC 2091 or RFC 1582 [default: triggered, or the one that --fault needs]' -r -f -a "triggered\t''
demand\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l implementation -d 'Whose behaviour the routers have: the RFCs\', or BIRD\'s' -r -f -a "rfc\t''
bird\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l protocol -d 'What the dialect runs over' -r -f -a "ripv1\t''
ripv2\t''
ripng\t''
ipx-rip\t''
ipx-sap\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l routes -d 'The first router\'s routes; the second has a quarter as many' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l duration -d 'For how long routes change and the link loses packets' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l loss -d 'The share of packets that the link loses' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l delay -d 'The link\'s delay each way [default: 10 to 80, by the seed]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l jitter -d 'Delay each packet by up to this much more, without reordering' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l reorder -d 'The share of packets that the link holds back while later ones pass' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l reorder-delay -d 'The longest that --reorder holds a packet back' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l duplicate -d 'The share of packets that arrive twice' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l seed -d 'The same seed gives the same capture' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l fault -d 'One router misbehaves so as to earn this finding' -r -f -a "missing-ack\t''
stale-retransmission\t''
retransmission\t''
spurious-retransmission\t''
pending-at-end\t''
unanswered-request\t''
unexpected-ack\t''
endless-retransmission\t''
flush-mismatch\t''
missing-flush\t''
early-update\t''
flush-with-routes\t''
sequence-wrap\t''
sequence-reuse\t''
sequence-gap\t''
sequence-regression\t''
peer-restart\t''
bad-fragment\t''
reassembly-timeout\t''
incomplete-update\t''
malformed-packet\t''
bad-update-header\t''
too-many-entries\t''
bad-route\t''
split-horizon\t''
route-expired\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l resend -d 'How an RFC 2091 router resends: the same packet, a subset, or under a new number [default: subset]' -r -f -a "same\t''
subset\t''
renumber\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l in-flight -d 'The packets that an RFC 2091 router has in flight' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l capture-at -d 'Where the capture is made, which decides the losses that it sees' -r -f -a "first\t''
middle\t''
second\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l first-sequence -d 'The first router\'s first sequence number [default: by the seed]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l restarts -d 'How often a router restarts' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l outages -d 'How often the circuit goes down' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l outage-length -d 'For how long it goes down' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l multicast -d 'Send everything to the group address'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l no-recovery -d 'Keep losing packets even if a router gives up, and stop at --duration'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand simulate" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l dialect -d 'RFC 2091 or RFC 1582' -r -f -a "triggered\t''
demand\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l protocol -d '[default: ripv2, or ripng for an IPv6 address]' -r -f -a "ripv1\t''
ripv2\t''
ripng\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l port -d 'The router\'s UDP port [default: 520, or 521 for RIPng]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l local-port -d 'Our UDP port [default: the router\'s, or on the router\'s own address any free one]' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l select -d 'Run only these checks' -r -f -a "request\t'A request is answered; in RFC 2091, with a flush'
empty-request\t'A request needs no entry: the RFC draws it with none'
flush-first\t'Nothing else is sent before the flush\'s ack'
ack\t'A response is acknowledged, with its number'
ack-flush\t'A flush\'s ack has the flush flag'
ack-repeat\t'A repeated response is acknowledged again'
ack-wrap\t'Response 65535 is acknowledged, and then response 0'
update-version\t'A response with update version 2 is discarded'
flush-value\t'A response with flush 2 is discarded'
wrong-key\t'A response with a wrong digest or password is discarded'
replay\t'A response with a right digest and an old counter is discarded'
missing-fragment\t'An incomplete update is not applied, and is asked for again'
replaced-update\t'Fragments are dropped when another number arrives, with no request'
fragment-order\t'Fragments are acknowledged and reassembled in any order'
resend\t'A response is resent until it is acknowledged'
resend-stops\t'Resending stops after the ack'
late-ack\t'An ack that comes after a resend is still taken'
changed-route\t'A resend does not undo a change that was sent meanwhile'
split-horizon\t'A route that we announce is not offered back'
poisoned-reverse\t'A route that we announce is sent back as unreachable'
whole-table\t'The answer to a request is the whole table'
silence\t'A settled link is silent'
withdrawal\t'A route that we withdraw is gone after the hold-down timer'
flush-expiry\t'After a flush, a route that we leave out is gone when both timers have run'"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l ignore -d 'Do not run these checks' -r -f -a "request\t'A request is answered; in RFC 2091, with a flush'
empty-request\t'A request needs no entry: the RFC draws it with none'
flush-first\t'Nothing else is sent before the flush\'s ack'
ack\t'A response is acknowledged, with its number'
ack-flush\t'A flush\'s ack has the flush flag'
ack-repeat\t'A repeated response is acknowledged again'
ack-wrap\t'Response 65535 is acknowledged, and then response 0'
update-version\t'A response with update version 2 is discarded'
flush-value\t'A response with flush 2 is discarded'
wrong-key\t'A response with a wrong digest or password is discarded'
replay\t'A response with a right digest and an old counter is discarded'
missing-fragment\t'An incomplete update is not applied, and is asked for again'
replaced-update\t'Fragments are dropped when another number arrives, with no request'
fragment-order\t'Fragments are acknowledged and reassembled in any order'
resend\t'A response is resent until it is acknowledged'
resend-stops\t'Resending stops after the ack'
late-ack\t'An ack that comes after a resend is still taken'
changed-route\t'A resend does not undo a change that was sent meanwhile'
split-horizon\t'A route that we announce is not offered back'
poisoned-reverse\t'A route that we announce is sent back as unreachable'
whole-table\t'The answer to a request is the whole table'
silence\t'A settled link is silent'
withdrawal\t'A route that we withdraw is gone after the hold-down timer'
flush-expiry\t'After a flush, a route that we leave out is gone when both timers have run'"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l fail-on -d 'Exit with status 1 for a failed check of this level or above; a MUST fails the verdict even so' -r -f -a "must\t''
should\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l format -d 'The report\'s form [default: text, or by the extension of -o]' -r -f -a "text\t''
json\t''
junit\t''
github\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -s o -l output -d 'Write the report to this file' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -s w -l write -d 'Keep the exchange as a capture: pcapng if OUT ends in .pcapng, else pcap' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l retransmit-timer -d 'The longest that the router takes to answer or to resend' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l database-timer -d 'How long the router keeps a route after a flush' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l hold-down -d 'How long the router keeps an unreachable route' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l key -d 'Authenticate with this key; TRIG_RIP_KEY keeps it out of the process list' -r
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l key-file -d 'Read keys from a file, one a line' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l auth -d 'How the key is used [default: as the router is heard to use it, or any digest that it takes]' -r -f -a "password\t''
md5\t''
sha1\t''
sha224\t''
sha256\t''
sha384\t''
sha512\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l json -d 'The same as --format json'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand probe" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand wireshark-plugin" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand wireshark-plugin" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand wireshark-plugin" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand wireshark-plugin" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand completions" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand completions" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand completions" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand completions" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand man" -l color -d 'When to use colour; auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c trig-rip -n "__fish_trig_rip_using_subcommand man" -l config -d 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]' -r -F
complete -c trig-rip -n "__fish_trig_rip_using_subcommand man" -l no-config -d 'Read no settings file'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand man" -s h -l help -d 'Print help'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "dump" -d 'What was sent? One line a message'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "audit" -d 'Is anything wrong? Findings, a table of sessions, a verdict'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "watch" -d 'What is going wrong now? A line when a finding opens, and one when it clears'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "sessions" -d 'Who spoke to whom, and how well?'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "network" -d 'Which routers are there, and how are their links? A list or a drawing'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "reach" -d 'Who lacks a route, and since when?'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "flow" -d 'In what order? A ladder diagram for each session'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "routes" -d 'What did each router hold?'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "calls" -d 'Why does this line cost so much? Each call, and what kept it up'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "mib" -d 'What would SNMP have shown? RFC 1724\'s objects for each router'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "extract" -d 'What can I send to the vendor? A cut of the capture, without secrets'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "explain" -d 'What does this finding mean?'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "fields" -d 'The names that -Y and -e take'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "simulate" -d 'What should an exchange look like? Writes a capture of two routers'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "probe" -d 'Does this router keep the rules? Plays its peer on a lab link'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "wireshark-plugin" -d 'Print a Lua dissector that lets Wireshark read these packets'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "completions" -d 'Print completions for a shell'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "man" -d 'Print the manual page'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand help; and not __fish_seen_subcommand_from dump audit watch sessions network reach flow routes calls mib extract explain fields simulate probe wireshark-plugin completions man help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c trig-rip -n "__fish_trig_rip_using_subcommand explain" -f -a "missing-ack stuck-sender stale-retransmission retransmission spurious-retransmission pending-at-end unanswered-request unexpected-ack endless-retransmission flush-mismatch missing-flush early-update flush-with-routes sequence-wrap sequence-reuse sequence-gap sequence-regression peer-restart bad-fragment reassembly-timeout incomplete-update dialect-mismatch auth-mismatch circuit-down missing-reprime peer-mismatch router-silent peer-shutdown unanswered-query lost-updates auth-failed auth-replay auth-omitted auth-unchecked cleartext-password malformed-packet bad-update-header too-many-entries bad-route nonzero-next-hop nonzero-reserved unknown-command bad-source-port bad-checksum off-link-source peer-lost split-horizon count-to-infinity route-expired route-flap metric-limit duplicate-origin no-rip-traffic one-way-capture truncated-frame truncated-file unsupported-link missing-fragment duplicate-frame damaged-frame capture-loss time-steps-back partial-overlap expected-route unused-accept"
