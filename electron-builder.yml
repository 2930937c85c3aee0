appId: dev.patchdesk.app
productName: patchdesk
directories:
  output: release
  buildResources: assets
icon: assets/icon.png
# The bundles hold all that they need.
files:
  - dist/*.cjs
  - '!dist/{cli,queue,server}.cjs'
  - dist/notices.json
  - dist/page/**
  - dist/sqlite/**
  - '!node_modules/**'
extraResources:
  - { from: dist/THIRD-PARTY-NOTICES.txt, to: THIRD-PARTY-NOTICES.txt }
# The system loads a library, and Node a thread, only from a real file.
asarUnpack:
  - dist/rows-thread.cjs
  - dist/sqlite/**
beforePack: ./scripts/release-guard.js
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
  - { ext: mbox, name: Mailbox, mimeType: application/mbox, role: Viewer, rank: Alternate }
  - { ext: patch, name: Patch, mimeType: text/x-patch, role: Viewer, rank: Alternate }
  - { ext: diff, name: Diff, mimeType: text/x-patch, role: Viewer, rank: Alternate }
  - { ext: eml, name: Mail, mimeType: message/rfc822, role: Viewer, rank: Alternate }
linux:
  # scripts/linux/ makes the .deb and the tarball from this.
  target: dir
  category: Development
mac:
  target: dmg
  category: public.app-category.developer-tools
win:
  target: nsis
  # On macOS a .bundle is a plug-in.
  fileAssociations:
    - { ext: bundle, name: Git bundle }
nsis:
  # Windows registers file types only for an install that is for all users.
  perMachine: true
