-- Triggered RIP (RFC 2091) and Demand RIP (RFC 1582) for Wireshark, from `trig-rip wireshark-plugin`.
-- It reads commands 6 to 11 over RIP, RIPng, IPX RIP and SAP, and leaves the others to the built-in dissectors.
-- The fields have the names that `trig-rip dump -e` takes.

local demand = Proto("trig_rip", "RIP on Demand Circuits")
local malformed = ProtoExpert.new("trig_rip.malformed", "Malformed", expert.group.MALFORMED, expert.severity.ERROR)
demand.experts = { malformed }

local COMMANDS = {
  [6] = "Triggered Request", [7] = "Triggered Response", [8] = "Triggered Acknowledgement",
  [9] = "Update Request", [10] = "Update Response", [11] = "Update Acknowledge",
}
local TRIGGERED_REQUEST, TRIGGERED_RESPONSE, UPDATE_REQUEST, UPDATE_RESPONSE = 6, 7, 9, 10
local HEADER_LEN, RIP_ENTRY_LEN, SAP_ENTRY_LEN, WIDE_SAP_ENTRY_LEN, MD5_LEN = 4, 20, 64, 66, 16
local AUTH_FAMILY, PASSWORD, CRYPTOGRAPHIC, TRAILER_START = 0xffff, 2, 3, 0xffff0001
local INFINITY = 16

local registered = {}

-- Each definition is a name, a label, a type and perhaps a base and the values' names.
local function define(protocol, definitions)
  local fields = {}
  local headers = {
    { "update.version", "Update Version", ftypes.UINT8 }, { "update.flush", "Flush", ftypes.UINT8 },
    { "update.seq", "Sequence Number", ftypes.UINT16 }, { "update.fragment", "Fragment Number", ftypes.UINT8 },
    { "update.fragments", "Number of Fragments", ftypes.UINT8 },
  }
  for _, list in ipairs({ headers, definitions }) do
    for _, definition in ipairs(list) do
      local name, label, kind, shown_in, names = definition[1], definition[2], definition[3], definition[4], definition[5]
      fields[name] = ProtoField.new(label, protocol .. "." .. name, kind, names, shown_in)
      registered[#registered + 1] = fields[name]
    end
  end
  return fields
end

local rip = define("rip", {
  { "command", "Command", ftypes.UINT8, base.DEC, COMMANDS }, { "version", "Version", ftypes.UINT8 },
  { "auth.type", "Authentication Type", ftypes.UINT16, base.DEC, { [2] = "Simple Password", [3] = "Keyed Message Digest" } },
  { "auth.passwd", "Password", ftypes.STRING }, { "digest_offset", "Digest Offset", ftypes.UINT16 },
  { "key_id", "Key Id", ftypes.UINT8 }, { "auth_data_len", "Authentication Data Length", ftypes.UINT8 },
  { "seq_num", "Authentication Counter", ftypes.UINT32 }, { "authentication_data", "Digest", ftypes.BYTES },
  { "family", "Address Family", ftypes.UINT16 }, { "route_tag", "Route Tag", ftypes.UINT16 },
  { "ip", "IP Address", ftypes.IPv4 }, { "netmask", "Netmask", ftypes.IPv4 }, { "next_hop", "Next Hop", ftypes.IPv4 },
  { "metric", "Metric", ftypes.UINT32 },
})
local ripng = define("ripng", {
  { "cmd", "Command", ftypes.UINT8, base.DEC, COMMANDS }, { "version", "Version", ftypes.UINT8 },
  { "rte.ipv6_prefix", "IPv6 Prefix", ftypes.IPv6 }, { "rte.route_tag", "Route Tag", ftypes.UINT16, base.HEX },
  { "rte.prefix_length", "Prefix Length", ftypes.UINT8 }, { "rte.metric", "Metric", ftypes.UINT8 },
})
local ipxrip = define("ipxrip", {
  { "packet_type", "Operation", ftypes.UINT16, base.DEC, COMMANDS },
  { "request", "Request", ftypes.BOOLEAN }, { "response", "Response", ftypes.BOOLEAN },
  { "route_vector", "Network", ftypes.IPXNET }, { "hops", "Hops", ftypes.UINT16 }, { "ticks", "Ticks", ftypes.UINT16 },
})
local ipxsap = define("ipxsap", {
  { "packet_type", "Operation", ftypes.UINT16, base.DEC, COMMANDS },
  { "request", "Request", ftypes.BOOLEAN }, { "response", "Response", ftypes.BOOLEAN },
  { "entry.type", "Service Type", ftypes.UINT16, base.HEX }, { "server.type", "Service Type", ftypes.UINT16, base.HEX },
  -- The built-in ipxsap.server.name has a type that Lua cannot make.
  { "entry.name", "Server Name", ftypes.STRING }, { "server.network", "Network", ftypes.IPXNET },
  { "server.node", "Node", ftypes.ETHER }, { "server.socket", "Socket", ftypes.UINT16, base.HEX },
  { "server.intermediate_networks", "Hops", ftypes.UINT16 },
})
demand.fields = registered

-- Up to the first zero, with octets outside printable ASCII as \xNN.
local function printable(range)
  local text = {}
  for index = 0, range:len() - 1 do
    local octet = range(index, 1):uint()
    if octet == 0 then break end
    text[#text + 1] = (octet >= 0x20 and octet < 0x7f) and string.char(octet) or string.format("\\x%02x", octet)
  end
  return table.concat(text)
end

-- Each of these adds one entry, and returns its name and its metric.
local function rip_entry(tree, entry, version)
  tree:add(rip.family, entry(0, 2))
  if version > 1 then tree:add(rip.route_tag, entry(2, 2)) end
  if entry(0, 2):uint() ~= 0 then tree:add(rip.ip, entry(4, 4)) end
  if version > 1 then
    tree:add(rip.netmask, entry(8, 4))
    tree:add(rip.next_hop, entry(12, 4))
  end
  tree:add(rip.metric, entry(16, 4))
  return string.format("%d.%d.%d.%d", entry(4, 1):uint(), entry(5, 1):uint(), entry(6, 1):uint(), entry(7, 1):uint()), entry(16, 4):uint()
end

local function ripng_entry(tree, entry)
  tree:add(ripng["rte.ipv6_prefix"], entry(0, 16))
  tree:add(ripng["rte.route_tag"], entry(16, 2))
  tree:add(ripng["rte.prefix_length"], entry(18, 1))
  tree:add(ripng["rte.metric"], entry(19, 1))
  return tostring(entry(0, 16):ipv6()) .. "/" .. entry(18, 1):uint(), entry(19, 1):uint()
end

local function ipxrip_entry(tree, entry)
  tree:add(ipxrip.route_vector, entry(0, 4))
  tree:add(ipxrip.hops, entry(4, 2))
  tree:add(ipxrip.ticks, entry(6, 2))
  return string.format("%08x", entry(0, 4):uint()), entry(4, 2):uint()
end

local function ipxsap_entry(tree, entry)
  -- RFC 1582 draws the type as four octets.
  entry = entry(entry:len() - SAP_ENTRY_LEN, SAP_ENTRY_LEN)
  local name = printable(entry(2, 48))
  tree:add(ipxsap["server.type"], entry(0, 2))
  tree:add(ipxsap["entry.type"], entry(0, 2)):set_hidden()
  tree:add(ipxsap["entry.name"], entry(2, 48), name)
  tree:add(ipxsap["server.network"], entry(50, 4))
  tree:add(ipxsap["server.node"], entry(54, 6))
  tree:add(ipxsap["server.socket"], entry(60, 2))
  tree:add(ipxsap["server.intermediate_networks"], entry(62, 2))
  return name, entry(62, 2):uint()
end

local PROTOCOLS = {
  { name = "rip", title = "RIP", table = "udp.port", port = 520, fields = rip, command = rip.command, entry = rip_entry, entry_len = RIP_ENTRY_LEN },
  { name = "ripng", title = "RIPng", table = "udp.port", port = 521, fields = ripng, command = ripng.cmd, entry = ripng_entry, entry_len = 20 },
  { name = "ipxrip", title = "IPX RIP", table = "ipx.socket", port = 0x453, fields = ipxrip, command = ipxrip.packet_type, entry = ipxrip_entry, entry_len = 8, is_ipx = true },
  { name = "ipxsap", title = "IPX SAP", table = "ipx.socket", port = 0x452, fields = ipxsap, command = ipxsap.packet_type, entry = ipxsap_entry, entry_len = SAP_ENTRY_LEN, is_ipx = true },
}

-- One message as it is being read. `at` is the next offset, and `last` the offset after its entries.
local Message = {}
Message.__index = Message

-- Whether so many more octets were captured. If they were never sent, the message is malformed.
function Message:has(len, what)
  if self.at + len > self.tvb:reported_len() then self:complain("it ends inside its " .. what) end
  return self.at + len <= self.tvb:len()
end

function Message:complain(reason)
  self.tree:add_proto_expert_info(malformed, "Malformed: " .. reason)
end

function Message:starts_authentication(at)
  return self.protocol.fields == rip and at + 2 <= self.tvb:len() and self.tvb(at, 2):uint() == AUTH_FAMILY
end

-- RFC 1582 section 4 only recommends the header in a request.
function Message:has_header()
  if self.command ~= TRIGGERED_REQUEST then return true end
  if self:starts_authentication(self.at) then return false end
  return (self.tvb:reported_len() - self.at) % self.protocol.entry_len == HEADER_LEN or self:starts_authentication(self.at + HEADER_LEN)
end

function Message:read_header()
  local fields, header, tree = self.protocol.fields, self.tvb(self.at, HEADER_LEN), self.tree
  self.at = self.at + HEADER_LEN
  if self.command >= UPDATE_REQUEST then
    tree:add(fields["update.version"], header(0, 1))
    if self.command == UPDATE_REQUEST then return end
    tree:add(fields["update.flush"], header(1, 1))
    tree:add(fields["update.seq"], header(2, 2))
    self.info = self.info .. " seq=" .. header(2, 2):uint() .. (header(1, 1):uint() == 1 and " flush" or "")
    if header(1, 1):uint() > 1 then self:complain("the flush flag is neither 0 nor 1") end
  elseif self.command ~= TRIGGERED_REQUEST then
    tree:add(fields["update.seq"], header(0, 2))
    tree:add(fields["update.fragment"], header(2, 1))
    tree:add(fields["update.fragments"], header(3, 1))
    self.info = self.info .. " seq=" .. header(0, 2):uint() .. " frag=" .. header(2, 1):uint()
    if self.command == TRIGGERED_RESPONSE then self.info = self.info .. "/" .. header(3, 1):uint() end
  end
end

-- RFC 2453 section 4.1 and RFC 4822 section 2.1.
function Message:read_authentication()
  local entry = self.tvb(self.at, RIP_ENTRY_LEN)
  local tree = self.tree:add(entry, "Authentication")
  self.at = self.at + RIP_ENTRY_LEN
  tree:add(rip["auth.type"], entry(2, 2))
  if entry(2, 2):uint() == PASSWORD then tree:add(rip["auth.passwd"], entry(4, 16), printable(entry(4, 16))) end
  if entry(2, 2):uint() ~= CRYPTOGRAPHIC then return end
  tree:add(rip.digest_offset, entry(4, 2))
  tree:add(rip.key_id, entry(6, 1))
  tree:add(rip.auth_data_len, entry(7, 1))
  tree:add(rip.seq_num, entry(8, 4))
  local trailer, digest_len = entry(4, 2):uint(), entry(7, 1):uint()
  local rest = self.tvb:reported_len() - trailer - 4
  -- For keyed MD5, some routers count the trailer's first four octets.
  if rest == MD5_LEN and digest_len == MD5_LEN + 4 then digest_len = MD5_LEN end
  local is_captured = trailer + 4 + digest_len <= self.tvb:len()
  if trailer < self.at or digest_len == 0 or rest < digest_len or (is_captured and self.tvb(trailer, 4):uint() ~= TRAILER_START) then
    return self:complain("there is no trailer at offset " .. trailer)
  end
  self.last = trailer
  if is_captured then tree:add(rip.authentication_data, self.tvb(trailer + 4, digest_len)) end
end

function Message:read_entries()
  local len, sent = self.protocol.entry_len, self.last - self.at
  if self.protocol.fields == ipxsap and self.command == TRIGGERED_RESPONSE and sent % len ~= 0 and sent % WIDE_SAP_ENTRY_LEN == 0 then
    len = WIDE_SAP_ENTRY_LEN
  end
  if sent % len ~= 0 then self:complain("it ends inside an entry") end
  local count, unreachable = 0, 0
  while self.at + len <= math.min(self.last, self.tvb:len()) do
    if self:starts_authentication(self.at) then return self:complain("only the first entry may hold authentication") end
    local entry = self.tvb(self.at, len)
    local tree = self.tree:add(entry, "Entry")
    local name, metric = self.protocol.entry(tree, entry, self.version)
    tree:append_text(": " .. name .. ", metric " .. metric)
    count = count + 1
    if metric == INFINITY then unreachable = unreachable + 1 end
    self.at = self.at + len
  end
  if self.command == TRIGGERED_RESPONSE or self.command == UPDATE_RESPONSE then
    self.info = self.info .. ", " .. count .. (self.protocol.fields == ipxsap and " service" or " route") .. (count == 1 and "" or "s")
    if unreachable > 0 then self.info = self.info .. " (" .. unreachable .. " unreachable)" end
  end
end

function Message:read()
  local fields, tvb = self.protocol.fields, self.tvb
  if self.protocol.is_ipx then
    self.tree:add(self.protocol.command, tvb(0, 2))
    local role = ({ [0] = fields.request, [1] = fields.response })[self.command % 3]
    if role then self.tree:add(role, tvb(0, 2), true):set_hidden() end
    self.at = 2
  else
    self.tree:add(self.protocol.command, tvb(0, 1))
    if not self:has(4, "header") then return end
    self.tree:add(fields.version, tvb(1, 1))
    self.version = tvb(1, 1):uint()
    self.at = 4
  end
  if self:has_header() then
    if not self:has(HEADER_LEN, "header") then return end
    self:read_header()
  end
  if self:starts_authentication(self.at) then
    if not self:has(RIP_ENTRY_LEN, "authentication") then return end
    self:read_authentication()
  end
  self:read_entries()
end

local function dissect(protocol, built_in, tvb, pinfo, root)
  local command_len = protocol.is_ipx and 2 or 1
  local command = tvb:len() >= command_len and tvb(0, command_len):uint()
  if not COMMANDS[command] then return built_in:call(tvb, pinfo, root) end
  local tree = root:add(demand, tvb()):append_text(", " .. protocol.title)
  local message = { protocol = protocol, tvb = tvb, tree = tree, command = command, at = 0, last = tvb:reported_len(), info = COMMANDS[command] }
  setmetatable(message, Message):read()
  pinfo.cols.protocol = protocol.fields == rip and message.version and "RIPv" .. message.version or protocol.title
  pinfo.cols.info = message.info
  return tvb:len()
end

for _, protocol in ipairs(PROTOCOLS) do
  local ports = DissectorTable.get(protocol.table)
  local built_in = ports:get_dissector(protocol.port)
  local entrance = Proto("trig_rip_" .. protocol.name, protocol.title .. ", plain or on a demand circuit")
  function entrance.dissector(tvb, pinfo, root) return dissect(protocol, built_in, tvb, pinfo, root) end
  ports:add(protocol.port, entrance)
end
