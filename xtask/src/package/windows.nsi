# Installs for all users, in the folders that every host searches. `/S` makes it and its uninstaller
# silent. `nsis.rs` runs it in the archive's folder.

# Debian's NSIS can make 64-bit installers, which a Wine without 32-bit support needs.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  !if ${CPU} == x86_64
    Target amd64-unicode
  !endif
!endif
Unicode true
!include LogicLib.nsh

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

!define LIBRARY "Contents\${CPU}-win\Figure Four.vst3"

# The program's folder has a copy of each preset that was installed. A preset with another time than
# its copy has been saved over by the user, and stays.
!macro RemovePresets
  FindFirst $0 $1 "$INSTDIR\VST3 Presets\*.vstpreset"
  ${DoWhile} $1 != ""
    GetFileTime "$INSTDIR\VST3 Presets\$1" $2 $3
    ClearErrors
    GetFileTime "${PRESETS}\$1" $4 $5
    ${IfNot} ${Errors}
    ${AndIf} "$2 $3" == "$4 $5"
      Delete "${PRESETS}\$1"
    ${EndIf}
    FindNext $0 $1
  ${Loop}
  FindClose $0
  RMDir "${PRESETS}"
  RMDir "${VENDOR}"
!macroend

!macro RemoveFiles
  !insertmacro RefuseIfInUse "${CLAP}\Figure Four.clap"
  !insertmacro RefuseIfInUse "${VST3}\Figure Four.vst3\${LIBRARY}"
  !insertmacro RefuseIfInUse "$INSTDIR\figure-four.exe"
  Delete "${CLAP}\Figure Four.clap"
  RMDir /r "${VST3}\Figure Four.vst3"
  !insertmacro RemovePresets
  RMDir /r "$INSTDIR"
!macroend

Section
  !insertmacro Prepare
  !insertmacro RemoveFiles
  SetOutPath "${CLAP}"
  File "Figure Four.clap"
  SetOutPath "${VST3}\Figure Four.vst3"
  File /r "Figure Four.vst3\*"
  SetOutPath "$INSTDIR\VST3 Presets"
  File "VST3 Presets\Figure Four\Figure Four\*"
  SetOutPath "${PRESETS}"
  SetOverwrite off
  File "VST3 Presets\Figure Four\Figure Four\*"
  SetOverwrite on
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
