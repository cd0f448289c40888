-- Finds the VST3 in Ardour's own folders, and loads each named preset from Ardour's menu.
-- Usage: ardour7-lua ardour_presets.lua SESSION_FOLDER NAME...

assert(AudioEngine:set_backend("None (Dummy)", "", ""), "no dummy backend")
AudioEngine:set_device_name("Silence")
local session = assert(create_session(arg[1], "song", 48000), "cannot create a session")
do
  local processor = ARDOUR.LuaAPI.new_plugin(session, "Figure Four", ARDOUR.PluginType.VST3, "")
  assert(not processor:isnil(), "Ardour did not find the plugin")
  assert(session:master_out():add_processor_by_index(processor, 0, nil, true) == 0, "cannot insert it")
  local insert = processor:to_insert()
  for index = 2, #arg do
    assert(insert:plugin(0):load_preset(insert:plugin(0):preset_by_label(arg[index])), arg[index])
    sleep(0.4)
    print(string.format("%s: latency %d", arg[index], insert:signal_latency()))
  end
end
collectgarbage()
close_session()
