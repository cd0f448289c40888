-- Inserts the VST3 on a track, automates Drive, loads the preset "song", saves, and opens it again.
-- Usage: ardour7-lua ardour.lua SESSION_FOLDER

local folder = arg[1]

local function start_engine()
  assert(AudioEngine:set_backend("None (Dummy)", "", ""), "no dummy backend")
  AudioEngine:set_device_name("Silence")
end

local function drive_automation(insert)
  local plugin = insert:plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == "Drive" then
      return ARDOUR.LuaAPI.plugin_automation(insert, index)
    end
  end
  error("no parameter Drive")
end

local function report(stage, insert)
  sleep(1)
  local _, points = drive_automation(insert)
  print(string.format("%s: %d points, latency %d", stage, points:size(), insert:signal_latency()))
end

start_engine()
local session = assert(create_session(folder, "song", 48000), "cannot create a session")
local track = session:new_audio_track(2, 2, nil, 1, "Track", ARDOUR.PresentationInfo.max_order,
  ARDOUR.TrackMode.Normal, true):front()
local processor = ARDOUR.LuaAPI.new_plugin(session, "Figure Four", ARDOUR.PluginType.VST3, "")
assert(not processor:isnil(), "Ardour did not find the plugin")
assert(track:add_processor_by_index(processor, 0, nil, true) == 0, "cannot insert the plugin")
local insert = processor:to_insert()
report("inserted", insert)

local _, points = drive_automation(insert)
for _, point in ipairs({ { 0, 0.25 }, { 72000, 0.25 }, { 96000, 0.75 }, { 192000, 0.75 } }) do
  points:add(Temporal.timepos_t(point[1]), point[2], false, false)
end
assert(insert:plugin(0):load_preset(insert:plugin(0):preset_by_label("song")), "no preset")
report("changed", insert)
session:save_state("", false, false, false, false, false)

track, processor, insert, points = nil, nil, nil, nil
collectgarbage()
close_session()

start_engine()
session = assert(load_session(folder, "song"), "cannot reopen the session")
report("reopened", session:route_by_name("Track"):nth_plugin(0):to_insert())
collectgarbage()
close_session()
