appId: org.stratiscope.app
productName: Stratiscope
copyright: Copyright © 2026 The Stratiscope developers
directories:
  output: dist
  buildResources: resources/icons
# Every library is inside the bundles, with its licence in out/*/THIRD-PARTY-NOTICES.md.
files:
  - out/**
  - resources/**
  - LICENSE
extraResources:
  - from: out/main/THIRD-PARTY-NOTICES.md
    to: THIRD-PARTY-NOTICES-core.md
  - from: out/renderer/THIRD-PARTY-NOTICES.md
    to: THIRD-PARTY-NOTICES-screens.md
asar: true
npmRebuild: false
publish: null
electronFuses:
  runAsNode: false
  enableCookieEncryption: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true
fileAssociations:
  - ext: stratiscope
    name: Stratiscope project
    mimeType: application/x-stratiscope
    role: Editor
win:
  target: nsis
nsis:
  oneClick: false
  # Windows registers file associations only for a per-machine installation.
  perMachine: true
  allowToChangeInstallationDirectory: true
mac:
  target: dmg
  category: public.app-category.medical
linux:
  target: AppImage
  category: Science
appImage:
  # The default is --no-sandbox. The launcher still adds it where the system has no user namespaces.
  executableArgs: []
