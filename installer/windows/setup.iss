; Installs for the current user, without administrator rights. build.py gives the version.
; With /TRIAL=1 it only copies the files, so that testing a build leaves an installed copy alone.

[Setup]
AppId=TulipaDesktop
AppName=Tulipa Desktop
AppVersion={#Version}
DefaultDirName={autopf}\Tulipa Desktop
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
Uninstallable=IsForReal
SetupIconFile=..\..\build\icon.ico
UninstallDisplayIcon={app}\Tulipa Desktop.exe
WizardStyle=modern
SolidCompression=yes

[InstallDelete]
; The libraries of an earlier version must not be loaded beside the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\..\dist\tulipa-desktop\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Tulipa Desktop"; Filename: "{app}\Tulipa Desktop.exe"; Check: IsForReal

[Registry]
Root: HKCU; Subkey: "Software\Classes\.tulipa"; ValueType: string; ValueData: "TulipaDesktop.Project"; \
  Flags: uninsdeletekey; Check: IsForReal
Root: HKCU; Subkey: "Software\Classes\TulipaDesktop.Project"; ValueType: string; \
  ValueData: "Tulipa Desktop project"; Flags: uninsdeletekey; Check: IsForReal
Root: HKCU; Subkey: "Software\Classes\TulipaDesktop.Project\DefaultIcon"; ValueType: string; \
  ValueData: "{app}\Tulipa Desktop.exe,0"; Check: IsForReal
Root: HKCU; Subkey: "Software\Classes\TulipaDesktop.Project\shell\open\command"; ValueType: string; \
  ValueData: """{app}\Tulipa Desktop.exe"" ""%1"""; Check: IsForReal

[Run]
Filename: "{app}\Tulipa Desktop.exe"; Description: "Start Tulipa Desktop"; Flags: nowait postinstall skipifsilent

[Code]
function IsForReal: Boolean;
begin
  Result := ExpandConstant('{param:TRIAL|0}') = '0';
end;
