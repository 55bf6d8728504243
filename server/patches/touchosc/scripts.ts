import { PART_COUNT } from '../../../src/engine/layout.js';
import { TUNINGS } from '../../../src/kit/tuning/named.js';
import { MIXER_TRACKS } from '../../control/namespace.js';
import { PART_VALUES, SILENCE_MS } from '../surface.js';

/** The layout's Lua. Pads and faders send without it; it subscribes, changes part and writes the labels. */

const FEEDBACK_PORT = 9000;
const DOUBLE_TAP_MS = 300;

const table = (texts: Iterable<string>): string => `{ ${[...texts].map((text) => `'${text}'`).join(', ')} }`;

export const stepScript = (what: string, step: number): string => `function onValueChanged(key)
  if key == 'x' and self.values.x == 1 then root:notify('${what}', ${step}) end
end`;

/** A double tap returns a control to these values. */
export const resetScript = (values: Record<string, number>): string => `local lifted = -math.huge
function onValueChanged(key)
  if key ~= 'touch' or self.values.touch then return end
  if getMillis() - lifted < ${DOUBLE_TAP_MS} then
    ${Object.entries(values)
      .map(([key, value]) => `self.values.${key} = ${value}`)
      .join('\n    ')}
  end
  lifted = getMillis()
end`;

export const LAYOUT_SCRIPT = `-- This must be the Receive Port of the OSC connection.
local FEEDBACK_PORT = ${FEEDBACK_PORT}

local VALUES = ${table(PART_VALUES.map((words) => words.replaceAll(' ', '/')))}
local choices = { tuning = ${table(TUNINGS.keys())}, sound = {}, target = {} }
local chosen, sounds, named, tagged = {}, {}, {}, {}
local part, subscribedAt, heardAt = 1, -math.huge, nil

local function collect(control)
  named[control.name] = named[control.name] or {}
  table.insert(named[control.name], control)
  if tonumber(control.tag) then table.insert(tagged, control) end
  for index = 1, #control.children do collect(control.children[index]) end
end

local function write(name, text)
  for _, label in ipairs(named[name] or {}) do label.values.text = text end
end

local function figure(value)
  return string.format(math.abs(value) < 100 and '%.3g' or '%.0f', math.abs(value) < 0.001 and 0 or value)
end

local function choosePart(number)
  part = number
  for _, control in ipairs(tagged) do control.tag = tostring(part) end
  write('part', tostring(part))
  for _, name in ipairs(VALUES) do
    sendOSC('/part/' .. part .. '/' .. name)
    if not choices[name] then sendOSC('/part/' .. part .. '/' .. name .. '/norm') end
  end
end

local function takeStatus(values)
  local status = {}
  for index = 1, #values - 1, 2 do status[values[index]] = values[index + 1] end
  write('status', string.format('%.0f voices, load %.0f%%, %.0f dropouts', status.voices, 100 * status.load, status.dropouts))
  if not heardAt then
    write('error', '')
    for _, address in ipairs({ '/list', '/master/gain', '/master/gain/norm' }) do sendOSC(address) end
    choosePart(part)
  end
  heardAt = getMillis()
end

local function takeValue(name, value)
  if not choices[name] then return write(name, figure(value)) end
  chosen[name] = value or ''
  write(name, chosen[name])
  if name ~= 'sound' then return end
  for track = 1, ${MIXER_TRACKS.length} do write('hz ' .. track, '') end
  if chosen.sound ~= '' then sendOSC('/tracks', value) end
end

function init()
  collect(self)
end

function update()
  local now = getMillis()
  if now - subscribedAt >= ${SILENCE_MS} then
    subscribedAt = now
    sendOSC('/subscribe', FEEDBACK_PORT)
  end
  if heardAt and now - heardAt > ${SILENCE_MS} then
    heardAt = nil
    write('status', 'no server')
  end
end

function onReceiveNotify(what, step)
  if what == 'part' then return choosePart((part + step - 1) % ${PART_COUNT} + 1) end
  local names, at = choices[what], 0
  if #names == 0 then return end
  for index, name in ipairs(names) do
    if name == chosen[what] then at = index end
  end
  sendOSC('/part/' .. part .. '/' .. what, names[(at + step - 1) % #names + 1])
  sendOSC('/part/' .. part .. '/' .. what)
end

function onReceiveOSC(message)
  local address, values = message[1], {}
  for index, argument in ipairs(message[2]) do values[index] = argument.value end
  local name = string.match(address, '^/part/' .. part .. '/(.*)')
  if name then
    takeValue(name, values[1])
  elseif address == '/master/gain' then
    write('master', figure(values[1]))
  elseif address == '/meter/1' or address == '/meter/2' then
    -- 60 dB, a ratio of 1000, fills the meter.
    named[address][1].values.x = math.min(1, 1 + math.log(math.max(values[1], 0.001)) / math.log(1000))
  elseif address == '/status' then
    takeStatus(values)
  elseif address == '/error' then
    write('error', values[2])
  elseif address == '/list' then
    sounds = values
  elseif address == '/kits' then
    for _, sound in ipairs(sounds) do table.insert(values, sound) end
    choices.sound, choices.target = values, values
  elseif address == '/tracks' then
    for track = 1, (#values - 3) / 2 do write('hz ' .. track, figure(values[2 + 2 * track])) end
  end
end`;
