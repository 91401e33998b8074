; Installs for one user, so it needs no administrator. scripts/bundling/windows.py defines the names in capitals.
Target x86-unicode ; it starts on any Windows, so it can say why the program would not
SetCompressor ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define PROGRAM "$INSTDIR\popdesk.exe"
!define SHORTCUT "$SMPROGRAMS\Popdesk.lnk"
!define APP_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Popdesk"
!define SUFFIX_KEY "Software\Classes\.popdesk"
!define TYPE "Popdesk.Project"
!define TYPE_KEY "Software\Classes\${TYPE}"
!define OLDEST_BUILD 17763 ; Windows 10 version 1809, the oldest that Qt supports

Name "Popdesk"
BrandingText "Popdesk ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\Popdesk"
InstallDirRegKey HKCU "${APP_KEY}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows will not open a running program for writing.
!macro WaitUntilClosed FILE
  ${DoWhile} ${FileExists} "${FILE}"
    ClearErrors
    FileOpen $0 "${FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Popdesk is open. Close it, then choose Retry." /SD IDCANCEL IDRETRY`
      Abort "Popdesk is still open."
    ${EndIf}
  ${Loop}
!macroend

!macro RequireClosed FOLDER
  !insertmacro WaitUntilClosed "${FOLDER}\popdesk.exe"
  !insertmacro WaitUntilClosed "${FOLDER}\popdesk.com"
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

!macro Refuse REASON
  MessageBox MB_OK|MB_ICONSTOP "Popdesk cannot be installed, because ${REASON}.$\n$\nIt needs 64-bit Windows 10 \
    (version 1809, of October 2018, or later) or Windows 11. Nothing on this computer has been changed." /SD IDOK
  Abort
!macroend

Function .onInit
  ${IfNot} ${AtLeastBuild} ${OLDEST_BUILD}
    !insertmacro Refuse "this computer's Windows is too old"
  ${ElseIfNot} ${RunningX64}
    !insertmacro Refuse "this computer's Windows is 32-bit"
  ${EndIf}
FunctionEnd

; Only an older version's own uninstaller knows which files it installed.
Function RemoveOlderVersion
  ReadRegStr $1 HKCU "${APP_KEY}" "InstallLocation"
  ${If} $1 != ""
  ${AndIf} ${FileExists} "$1\uninstall.exe"
    !insertmacro RequireClosed $1
    ExecWait '"$1\uninstall.exe" /S _?=$1'
    Delete "$1\uninstall.exe"
    RMDir $1
  ${EndIf}
FunctionEnd

Section
  Call RemoveOlderVersion
  SetOutPath $INSTDIR
  File /r "${FILES}"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "${SHORTCUT}" "${PROGRAM}"

  WriteRegStr HKCU "${SUFFIX_KEY}" "" "${TYPE}"
  WriteRegStr HKCU "${TYPE_KEY}" "" "Popdesk project"
  WriteRegStr HKCU "${TYPE_KEY}\DefaultIcon" "" '"${PROGRAM}",0'
  WriteRegStr HKCU "${TYPE_KEY}\shell\open\command" "" '"${PROGRAM}" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${APP_KEY}" "DisplayName" "Popdesk"
  WriteRegStr HKCU "${APP_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${APP_KEY}" "DisplayIcon" "${PROGRAM}"
  WriteRegStr HKCU "${APP_KEY}" "InstallLocation" $INSTDIR
  WriteRegStr HKCU "${APP_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${APP_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${APP_KEY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${APP_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${APP_KEY}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro RequireClosed $INSTDIR
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR
  Delete "${SHORTCUT}"

  ReadRegStr $0 HKCU "${SUFFIX_KEY}" ""
  ${If} $0 == "${TYPE}" ; and not some other program's by now
    DeleteRegValue HKCU "${SUFFIX_KEY}" ""
    DeleteRegKey /ifempty HKCU "${SUFFIX_KEY}"
  ${EndIf}
  DeleteRegKey HKCU "${TYPE_KEY}"
  DeleteRegKey HKCU "${APP_KEY}"
  !insertmacro AnnounceFileTypes
SectionEnd
