-- Inserts the VST3 on a track, changes two parameters, saves the session and opens it again.
-- Usage: ardour7-lua ardour.lua SESSION_FOLDER

local folder = arg[1]

local function start_engine()
  assert(AudioEngine:set_backend("None (Dummy)", "", ""), "no dummy backend")
  AudioEngine:set_device_name("Silence")
end

local function parameter_index(insert, name)
  local plugin = insert:plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then
      return index
    end
  end
  error("no parameter " .. name)
end

local function report(stage, insert)
  local circuit = ARDOUR.LuaAPI.get_processor_param(insert, parameter_index(insert, "Circuit"))
  local drive = ARDOUR.LuaAPI.get_processor_param(insert, parameter_index(insert, "Drive"))
  local latency = insert:signal_latency()
  print(string.format("%s: circuit %g, drive %g, latency %d", stage, circuit, drive, latency))
end

start_engine()
local session = assert(create_session(folder, "song", 48000), "cannot create a session")
local track = session:new_audio_track(2, 2, nil, 1, "Track", ARDOUR.PresentationInfo.max_order,
  ARDOUR.TrackMode.Normal, true):front()
local processor = ARDOUR.LuaAPI.new_plugin(session, "Figure Four", ARDOUR.PluginType.VST3, "")
assert(not processor:isnil(), "Ardour did not find the plugin")
assert(track:add_processor_by_index(processor, 0, nil, true) == 0, "cannot insert the plugin")

local insert = processor:to_insert()
sleep(0.5)
report("inserted", insert)
ARDOUR.LuaAPI.set_processor_param(insert, parameter_index(insert, "Circuit"), 0)
ARDOUR.LuaAPI.set_processor_param(insert, parameter_index(insert, "Drive"), 0.5)
sleep(0.5)
session:save_state("", false, false, false, false, false)

track, processor, insert = nil, nil, nil
collectgarbage()
close_session()

start_engine()
session = assert(load_session(folder, "song"), "cannot reopen the session")
sleep(0.5)
report("reopened", session:route_by_name("Track"):nth_plugin(0):to_insert())
collectgarbage()
close_session()
