# Installs for all users, in the folders that every host searches. `/S` makes it and its uninstaller
# silent. `nsis.rs` fills it in, and runs it in the archive's folder.

# Debian's NSIS can make 64-bit installers, which a Wine without 32-bit support needs.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  !if ${CPU} == x86_64
    Target amd64-unicode
  !endif
!endif
Unicode true

!if ${CPU} == x86
  !define BITS 32
!else
  !define BITS 64
!endif
!define CLAP "$COMMONFILES${BITS}\CLAP"
!define VST3 "$COMMONFILES${BITS}\VST3"
!define VENDOR "$APPDATA\VST3 Presets\Figure Four"
!define PRESETS "${VENDOR}\Figure Four"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Figure Four"

Name "Figure Four ${VERSION}"
OutFile "${OUT}"
RequestExecutionLevel admin
ManifestDPIAware true
AllowSkipFiles off
ShowInstDetails show
LicenseData LICENSE
Page license
Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

# The folder is not the user's choice, so that removing it can take nothing of theirs.
!macro Prepare
  SetShellVarContext all
  SetRegView ${BITS}
  StrCpy $INSTDIR "$PROGRAMFILES${BITS}\Figure Four"
!macroend

# A loaded library cannot be opened for writing. Finding that out first leaves no version half there.
!macro RefuseIfInUse file
  IfFileExists "${file}" 0 +8
  ClearErrors
  FileOpen $0 "${file}" a
  IfErrors 0 +4
  MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Figure Four is in use. Close your host." /SD IDCANCEL IDRETRY -3
  SetErrorLevel 2
  Abort "Figure Four is in use, so nothing was changed."
  FileClose $0
!macroend

!if ${CPU} == aarch64
  !define LIBRARY "Contents\arm64-win\Figure Four.vst3"
!else
  !define LIBRARY "Contents\${CPU}-win\Figure Four.vst3"
!endif

!macro RemoveFiles
  !insertmacro RefuseIfInUse "${CLAP}\Figure Four.clap"
  !insertmacro RefuseIfInUse "${VST3}\Figure Four.vst3\${LIBRARY}"
  !insertmacro RefuseIfInUse "$INSTDIR\figure-four.exe"
  Delete "${CLAP}\Figure Four.clap"
  RMDir /r "${VST3}\Figure Four.vst3"
  RMDir /r "$INSTDIR"
# DELETE_FACTORY_PRESETS
  RMDir "${PRESETS}"
  RMDir "${VENDOR}"
!macroend

Section
  !insertmacro Prepare
  !insertmacro RemoveFiles
  SetOutPath "${CLAP}"
  File "Figure Four.clap"
  SetOutPath "${VST3}\Figure Four.vst3"
  File /r "Figure Four.vst3\*"
  SetOutPath "${PRESETS}"
  File "VST3 Presets\Figure Four\Figure Four\*"
  SetOutPath "$INSTDIR"
  File /r /x "Figure Four.clap" /x "Figure Four.vst3" /x "VST3 Presets" *
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKLM "${KEY}" DisplayName "Figure Four"
  WriteRegStr HKLM "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKLM "${KEY}" Publisher "Figure Four"
  WriteRegStr HKLM "${KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKLM "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKLM "${KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKLM "${KEY}" NoModify 1
  WriteRegDWORD HKLM "${KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro Prepare
  !insertmacro RemoveFiles
  DeleteRegKey HKLM "${KEY}"
SectionEnd
