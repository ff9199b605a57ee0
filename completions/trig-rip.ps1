
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'trig-rip' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'trig-rip'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'trig-rip' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('dump', 'dump', [CompletionResultType]::ParameterValue, 'What was sent? One line a message')
            [CompletionResult]::new('audit', 'audit', [CompletionResultType]::ParameterValue, 'Is anything wrong? Findings, a table of sessions, a verdict')
            [CompletionResult]::new('watch', 'watch', [CompletionResultType]::ParameterValue, 'What is going wrong now? A line when a finding opens, and one when it clears')
            [CompletionResult]::new('sessions', 'sessions', [CompletionResultType]::ParameterValue, 'Who spoke to whom, and how well?')
            [CompletionResult]::new('network', 'network', [CompletionResultType]::ParameterValue, 'Which routers are there, and how are their links? A list or a drawing')
            [CompletionResult]::new('reach', 'reach', [CompletionResultType]::ParameterValue, 'Who lacks a route, and since when?')
            [CompletionResult]::new('flow', 'flow', [CompletionResultType]::ParameterValue, 'In what order? A ladder diagram for each session')
            [CompletionResult]::new('routes', 'routes', [CompletionResultType]::ParameterValue, 'What did each router hold?')
            [CompletionResult]::new('calls', 'calls', [CompletionResultType]::ParameterValue, 'Why does this line cost so much? Each call, and what kept it up')
            [CompletionResult]::new('mib', 'mib', [CompletionResultType]::ParameterValue, 'What would SNMP have shown? RFC 1724''s objects for each router')
            [CompletionResult]::new('extract', 'extract', [CompletionResultType]::ParameterValue, 'What can I send to the vendor? A cut of the capture, without secrets')
            [CompletionResult]::new('explain', 'explain', [CompletionResultType]::ParameterValue, 'What does this finding mean?')
            [CompletionResult]::new('fields', 'fields', [CompletionResultType]::ParameterValue, 'The names that -Y and -e take')
            [CompletionResult]::new('simulate', 'simulate', [CompletionResultType]::ParameterValue, 'What should an exchange look like? Writes a capture of two routers')
            [CompletionResult]::new('probe', 'probe', [CompletionResultType]::ParameterValue, 'Does this router keep the rules? Plays its peer on a lab link')
            [CompletionResult]::new('wireshark-plugin', 'wireshark-plugin', [CompletionResultType]::ParameterValue, 'Print a Lua dissector that lets Wireshark read these packets')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print completions for a shell')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'trig-rip;dump' {
            [CompletionResult]::new('-Y', '-Y ', [CompletionResultType]::ParameterName, 'List only the messages that match this display filter')
            [CompletionResult]::new('--filter', '--filter', [CompletionResultType]::ParameterName, 'List only the messages that match this display filter')
            [CompletionResult]::new('-e', '-e', [CompletionResultType]::ParameterName, 'Print this field; repeat for more columns')
            [CompletionResult]::new('--field', '--field', [CompletionResultType]::ParameterName, 'Print this field; repeat for more columns')
            [CompletionResult]::new('-E', '-E ', [CompletionResultType]::ParameterName, 'How -e prints: header=y, separator=X, aggregator=X, occurrence=f|l|a, quote=d|s|n')
            [CompletionResult]::new('-T', '-T ', [CompletionResultType]::ParameterName, 'The form of the output, as for tshark')
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'Stop after listing this many messages')
            [CompletionResult]::new('--count', '--count', [CompletionResultType]::ParameterName, 'Stop after listing this many messages')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Write the matching frames to a capture instead: pcap if OUT ends in .pcap, else pcapng')
            [CompletionResult]::new('--write', '--write', [CompletionResultType]::ParameterName, 'Write the matching frames to a capture instead: pcap if OUT ends in .pcap, else pcapng')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Show each message''s field tree')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Show each message''s field tree')
            [CompletionResult]::new('-x', '-x', [CompletionResultType]::ParameterName, 'Show each frame''s octets')
            [CompletionResult]::new('--hex', '--hex', [CompletionResultType]::ParameterName, 'Show each frame''s octets')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a message')
            [CompletionResult]::new('-n', '-n', [CompletionResultType]::ParameterName, 'For habit''s sake: names are never looked up')
            [CompletionResult]::new('-l', '-l', [CompletionResultType]::ParameterName, 'For habit''s sake: a live capture is always printed as it comes')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;audit' {
            [CompletionResult]::new('--fail-on', '--fail-on', [CompletionResultType]::ParameterName, 'Exit with status 1 for a finding of this severity or above; an error fails the verdict even so')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Report only these rules; `trig-rip explain` lists them')
            [CompletionResult]::new('--ignore', '--ignore', [CompletionResultType]::ParameterName, 'Do not report these rules')
            [CompletionResult]::new('--deny', '--deny', [CompletionResultType]::ParameterName, 'Raise these rules to errors')
            [CompletionResult]::new('--max-findings', '--max-findings', [CompletionResultType]::ParameterName, 'List this many findings of each rule in each file, and only count the rest')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The form of the report [default: by the extension of -o, else text]')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'Write the report to a file; the text form still goes to standard output')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'Write the report to a file; the text form still goes to standard output')
            [CompletionResult]::new('--annotate', '--annotate', [CompletionResultType]::ParameterName, 'Copy the capture, with findings and summaries as packet comments for Wireshark')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'The same as --format json')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print only the verdict; -o still gets the whole report')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print only the verdict; -o still gets the whole report')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;watch' {
            [CompletionResult]::new('--fail-on', '--fail-on', [CompletionResultType]::ParameterName, 'Exit with status 1 for a finding of this severity or above; an error fails the verdict even so')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Report only these rules; `trig-rip explain` lists them')
            [CompletionResult]::new('--ignore', '--ignore', [CompletionResultType]::ParameterName, 'Do not report these rules')
            [CompletionResult]::new('--deny', '--deny', [CompletionResultType]::ParameterName, 'Raise these rules to errors')
            [CompletionResult]::new('--prometheus', '--prometheus', [CompletionResultType]::ParameterName, 'Keep metrics in this file, for node_exporter''s textfile collector')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--notes', '--notes', [CompletionResultType]::ParameterName, 'Show notes too')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'One JSON object a line for each event')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;sessions' {
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a session')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;network' {
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'Tables, JSON, or a drawing for Graphviz or Mermaid')
            [CompletionResult]::new('--at', '--at', [CompletionResultType]::ParameterName, 'As of this frame or time, not the end: 120, 14:02, a date and time, or 90s')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'The same as --format json')
            [CompletionResult]::new('--all', '--all', [CompletionResultType]::ParameterName, 'List or draw every router, link and route, however many are in good order')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;reach' {
            [CompletionResult]::new('--at', '--at', [CompletionResultType]::ParameterName, 'As of this frame or time, not the end: 120, 14:02, a date and time, or 90s')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object for each destination and router')
            [CompletionResult]::new('--all', '--all', [CompletionResultType]::ParameterName, 'List every destination, router and change, however many there are')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;flow' {
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--all', '--all', [CompletionResultType]::ParameterName, 'Draw every message, and fold nothing')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a row')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;routes' {
            [CompletionResult]::new('--at', '--at', [CompletionResultType]::ParameterName, 'As of this frame or time, not the end: 120, 14:02, a date and time, or 90s')
            [CompletionResult]::new('--history', '--history', [CompletionResultType]::ParameterName, 'Follow a destination: a prefix and all within it, a host, 00a44c01 or 0004:FS_1')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--changes', '--changes', [CompletionResultType]::ParameterName, 'The changes to all destinations, in order of time')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a route')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;calls' {
            [CompletionResult]::new('--idle-timeout', '--idle-timeout', [CompletionResultType]::ParameterName, 'Say what kept such a timer from running out; without circuit control, work out its calls')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a call')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;mib' {
            [CompletionResult]::new('--router', '--router', [CompletionResultType]::ParameterName, 'Only this router')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'Tables, one JSON object a router, or the lines of `snmpwalk -On`')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'The same as --format json')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Show passwords instead of masking them')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;extract' {
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Write the cut here: as pcapng, or as pcap without comments if OUT ends in .pcap')
            [CompletionResult]::new('--write', '--write', [CompletionResultType]::ParameterName, 'Write the cut here: as pcapng, or as pcap without comments if OUT ends in .pcap')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'A capture, named as for tshark')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('--interface', '--interface', [CompletionResultType]::ParameterName, 'Capture on this interface, with tcpdump or dumpcap, until Ctrl-C')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--capture-filter', '--capture-filter', [CompletionResultType]::ParameterName, 'With -i, capture only what passes this filter, in tcpdump''s syntax')
            [CompletionResult]::new('--name', '--name', [CompletionResultType]::ParameterName, 'Call these addresses one router, by this name; repeat for more routers')
            [CompletionResult]::new('--peer', '--peer', [CompletionResultType]::ParameterName, 'Keep only this router''s sessions: an address, or a name from --name')
            [CompletionResult]::new('--session', '--session', [CompletionResultType]::ParameterName, 'Keep only this session, by the number that `sessions` gives it')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'Take this UDP port for RIP as well')
            [CompletionResult]::new('--max-sessions', '--max-sessions', [CompletionResultType]::ParameterName, 'Follow this many sessions at most')
            [CompletionResult]::new('--max-routes', '--max-routes', [CompletionResultType]::ParameterName, 'Follow this many routes at most')
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--time', '--time', [CompletionResultType]::ParameterName, 'How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld')
            [CompletionResult]::new('--until', '--until', [CompletionResultType]::ParameterName, 'Show only what happened up to then; states, counts and the verdict are still the whole capture''s')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'How long a router waits before it resends; reassembly takes four of these')
            [CompletionResult]::new('--give-up', '--give-up', [CompletionResultType]::ParameterName, 'How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long a route lasts after a flush, or in plain RIP')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long an unreachable route is kept')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--merge', '--merge', [CompletionResultType]::ParameterName, 'Read the files as one capture, in time order')
            [CompletionResult]::new('--verify-checksums', '--verify-checksums', [CompletionResultType]::ParameterName, 'Check IPv4 and UDP checksums')
            [CompletionResult]::new('--both-ends', '--both-ends', [CompletionResultType]::ParameterName, 'Read two files as captures of one link, one from each end')
            [CompletionResult]::new('--show-secrets', '--show-secrets', [CompletionResultType]::ParameterName, 'Leave passwords, digests and CHAP responses in the cut')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;explain' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a rule, or for what is named')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;fields' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print one JSON object a field')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;simulate' {
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'The capture to write: pcapng if OUT ends in .pcapng, else pcap; - for standard output')
            [CompletionResult]::new('--write', '--write', [CompletionResultType]::ParameterName, 'The capture to write: pcapng if OUT ends in .pcapng, else pcap; - for standard output')
            [CompletionResult]::new('--dialect', '--dialect', [CompletionResultType]::ParameterName, 'RFC 2091 or RFC 1582 [default: triggered, or the one that --fault needs]')
            [CompletionResult]::new('--implementation', '--implementation', [CompletionResultType]::ParameterName, 'Whose behaviour the routers have: the RFCs'', or BIRD''s')
            [CompletionResult]::new('--protocol', '--protocol', [CompletionResultType]::ParameterName, 'What the dialect runs over')
            [CompletionResult]::new('--routes', '--routes', [CompletionResultType]::ParameterName, 'The first router''s routes; the second has a quarter as many')
            [CompletionResult]::new('--duration', '--duration', [CompletionResultType]::ParameterName, 'For how long routes change and the link loses packets')
            [CompletionResult]::new('--loss', '--loss', [CompletionResultType]::ParameterName, 'The share of packets that the link loses')
            [CompletionResult]::new('--delay', '--delay', [CompletionResultType]::ParameterName, 'The link''s delay each way [default: 10 to 80, by the seed]')
            [CompletionResult]::new('--jitter', '--jitter', [CompletionResultType]::ParameterName, 'Delay each packet by up to this much more, without reordering')
            [CompletionResult]::new('--reorder', '--reorder', [CompletionResultType]::ParameterName, 'The share of packets that the link holds back while later ones pass')
            [CompletionResult]::new('--reorder-delay', '--reorder-delay', [CompletionResultType]::ParameterName, 'The longest that --reorder holds a packet back')
            [CompletionResult]::new('--duplicate', '--duplicate', [CompletionResultType]::ParameterName, 'The share of packets that arrive twice')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The same seed gives the same capture')
            [CompletionResult]::new('--fault', '--fault', [CompletionResultType]::ParameterName, 'One router misbehaves so as to earn this finding')
            [CompletionResult]::new('--resend', '--resend', [CompletionResultType]::ParameterName, 'How an RFC 2091 router resends: the same packet, a subset, or under a new number [default: subset]')
            [CompletionResult]::new('--in-flight', '--in-flight', [CompletionResultType]::ParameterName, 'The packets that an RFC 2091 router has in flight')
            [CompletionResult]::new('--capture-at', '--capture-at', [CompletionResultType]::ParameterName, 'Where the capture is made, which decides the losses that it sees')
            [CompletionResult]::new('--first-sequence', '--first-sequence', [CompletionResultType]::ParameterName, 'The first router''s first sequence number [default: by the seed]')
            [CompletionResult]::new('--restarts', '--restarts', [CompletionResultType]::ParameterName, 'How often a router restarts')
            [CompletionResult]::new('--outages', '--outages', [CompletionResultType]::ParameterName, 'How often the circuit goes down')
            [CompletionResult]::new('--outage-length', '--outage-length', [CompletionResultType]::ParameterName, 'For how long it goes down')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--multicast', '--multicast', [CompletionResultType]::ParameterName, 'Send everything to the group address')
            [CompletionResult]::new('--no-recovery', '--no-recovery', [CompletionResultType]::ParameterName, 'Keep losing packets even if a router gives up, and stop at --duration')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;probe' {
            [CompletionResult]::new('--dialect', '--dialect', [CompletionResultType]::ParameterName, 'RFC 2091 or RFC 1582')
            [CompletionResult]::new('--protocol', '--protocol', [CompletionResultType]::ParameterName, '[default: ripv2, or ripng for an IPv6 address]')
            [CompletionResult]::new('--port', '--port', [CompletionResultType]::ParameterName, 'The router''s UDP port [default: 520, or 521 for RIPng]')
            [CompletionResult]::new('--local-port', '--local-port', [CompletionResultType]::ParameterName, 'Our UDP port [default: the router''s, or on the router''s own address any free one]')
            [CompletionResult]::new('--select', '--select', [CompletionResultType]::ParameterName, 'Run only these checks')
            [CompletionResult]::new('--ignore', '--ignore', [CompletionResultType]::ParameterName, 'Do not run these checks')
            [CompletionResult]::new('--fail-on', '--fail-on', [CompletionResultType]::ParameterName, 'Exit with status 1 for a failed check of this level or above; a MUST fails the verdict even so')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'The report''s form [default: text, or by the extension of -o]')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'Write the report to this file')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'Write the report to this file')
            [CompletionResult]::new('-w', '-w', [CompletionResultType]::ParameterName, 'Keep the exchange as a capture: pcapng if OUT ends in .pcapng, else pcap')
            [CompletionResult]::new('--write', '--write', [CompletionResultType]::ParameterName, 'Keep the exchange as a capture: pcapng if OUT ends in .pcapng, else pcap')
            [CompletionResult]::new('--retransmit-timer', '--retransmit-timer', [CompletionResultType]::ParameterName, 'The longest that the router takes to answer or to resend')
            [CompletionResult]::new('--database-timer', '--database-timer', [CompletionResultType]::ParameterName, 'How long the router keeps a route after a flush')
            [CompletionResult]::new('--hold-down', '--hold-down', [CompletionResultType]::ParameterName, 'How long the router keeps an unreachable route')
            [CompletionResult]::new('--key', '--key', [CompletionResultType]::ParameterName, 'Authenticate with this key; TRIG_RIP_KEY keeps it out of the process list')
            [CompletionResult]::new('--key-file', '--key-file', [CompletionResultType]::ParameterName, 'Read keys from a file, one a line')
            [CompletionResult]::new('--auth', '--auth', [CompletionResultType]::ParameterName, 'How the key is used [default: as the router is heard to use it, or any digest that it takes]')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'The same as --format json')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'trig-rip;wireshark-plugin' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;completions' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;man' {
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto means on a terminal, unless NO_COLOR is set')
            [CompletionResult]::new('--config', '--config', [CompletionResultType]::ParameterName, 'Read settings from this file [default: trig-rip.toml, in the working directory or above it]')
            [CompletionResult]::new('--no-config', '--no-config', [CompletionResultType]::ParameterName, 'Read no settings file')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'trig-rip;help' {
            [CompletionResult]::new('dump', 'dump', [CompletionResultType]::ParameterValue, 'What was sent? One line a message')
            [CompletionResult]::new('audit', 'audit', [CompletionResultType]::ParameterValue, 'Is anything wrong? Findings, a table of sessions, a verdict')
            [CompletionResult]::new('watch', 'watch', [CompletionResultType]::ParameterValue, 'What is going wrong now? A line when a finding opens, and one when it clears')
            [CompletionResult]::new('sessions', 'sessions', [CompletionResultType]::ParameterValue, 'Who spoke to whom, and how well?')
            [CompletionResult]::new('network', 'network', [CompletionResultType]::ParameterValue, 'Which routers are there, and how are their links? A list or a drawing')
            [CompletionResult]::new('reach', 'reach', [CompletionResultType]::ParameterValue, 'Who lacks a route, and since when?')
            [CompletionResult]::new('flow', 'flow', [CompletionResultType]::ParameterValue, 'In what order? A ladder diagram for each session')
            [CompletionResult]::new('routes', 'routes', [CompletionResultType]::ParameterValue, 'What did each router hold?')
            [CompletionResult]::new('calls', 'calls', [CompletionResultType]::ParameterValue, 'Why does this line cost so much? Each call, and what kept it up')
            [CompletionResult]::new('mib', 'mib', [CompletionResultType]::ParameterValue, 'What would SNMP have shown? RFC 1724''s objects for each router')
            [CompletionResult]::new('extract', 'extract', [CompletionResultType]::ParameterValue, 'What can I send to the vendor? A cut of the capture, without secrets')
            [CompletionResult]::new('explain', 'explain', [CompletionResultType]::ParameterValue, 'What does this finding mean?')
            [CompletionResult]::new('fields', 'fields', [CompletionResultType]::ParameterValue, 'The names that -Y and -e take')
            [CompletionResult]::new('simulate', 'simulate', [CompletionResultType]::ParameterValue, 'What should an exchange look like? Writes a capture of two routers')
            [CompletionResult]::new('probe', 'probe', [CompletionResultType]::ParameterValue, 'Does this router keep the rules? Plays its peer on a lab link')
            [CompletionResult]::new('wireshark-plugin', 'wireshark-plugin', [CompletionResultType]::ParameterValue, 'Print a Lua dissector that lets Wireshark read these packets')
            [CompletionResult]::new('completions', 'completions', [CompletionResultType]::ParameterValue, 'Print completions for a shell')
            [CompletionResult]::new('man', 'man', [CompletionResultType]::ParameterValue, 'Print the manual page')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'trig-rip;help;dump' {
            break
        }
        'trig-rip;help;audit' {
            break
        }
        'trig-rip;help;watch' {
            break
        }
        'trig-rip;help;sessions' {
            break
        }
        'trig-rip;help;network' {
            break
        }
        'trig-rip;help;reach' {
            break
        }
        'trig-rip;help;flow' {
            break
        }
        'trig-rip;help;routes' {
            break
        }
        'trig-rip;help;calls' {
            break
        }
        'trig-rip;help;mib' {
            break
        }
        'trig-rip;help;extract' {
            break
        }
        'trig-rip;help;explain' {
            break
        }
        'trig-rip;help;fields' {
            break
        }
        'trig-rip;help;simulate' {
            break
        }
        'trig-rip;help;probe' {
            break
        }
        'trig-rip;help;wireshark-plugin' {
            break
        }
        'trig-rip;help;completions' {
            break
        }
        'trig-rip;help;man' {
            break
        }
        'trig-rip;help;help' {
            break
        }
    })

    $previous = $commandElements | Where-Object { $_.Extent.EndOffset -lt $cursorPosition } |
        Select-Object -Last 1
    if ($previous.Extent.Text -in 'explain', '--select', '--ignore', '--deny', '--fault') {
        $completions = @('missing-ack', 'stuck-sender', 'stale-retransmission', 'retransmission', 'spurious-retransmission', 'pending-at-end', 'unanswered-request', 'unexpected-ack', 'endless-retransmission', 'flush-mismatch', 'missing-flush', 'early-update', 'flush-with-routes', 'sequence-wrap', 'sequence-reuse', 'sequence-gap', 'sequence-regression', 'peer-restart', 'bad-fragment', 'reassembly-timeout', 'incomplete-update', 'dialect-mismatch', 'auth-mismatch', 'circuit-down', 'missing-reprime', 'peer-mismatch', 'router-silent', 'peer-shutdown', 'unanswered-query', 'lost-updates', 'auth-failed', 'auth-replay', 'auth-omitted', 'auth-unchecked', 'cleartext-password', 'malformed-packet', 'bad-update-header', 'too-many-entries', 'bad-route', 'nonzero-next-hop', 'nonzero-reserved', 'unknown-command', 'bad-source-port', 'bad-checksum', 'off-link-source', 'peer-lost', 'split-horizon', 'count-to-infinity', 'route-expired', 'route-flap', 'metric-limit', 'duplicate-origin', 'no-rip-traffic', 'one-way-capture', 'truncated-frame', 'truncated-file', 'unsupported-link', 'missing-fragment', 'duplicate-frame', 'damaged-frame', 'capture-loss', 'time-steps-back', 'partial-overlap', 'expected-route', 'unused-accept' | ForEach-Object {
            [CompletionResult]::new($_, $_, [CompletionResultType]::ParameterValue, $_)
        })
    }

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
