<?xml version="1.0" encoding="UTF-8"?>
<!-- The desktop knows mbox, eml, patch and diff already. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-git-bundle">
    <comment>Git bundle</comment>
    <magic>
      <match type="string" offset="0" value="# v2 git bundle\n"/>
      <match type="string" offset="0" value="# v3 git bundle\n"/>
    </magic>
    <glob pattern="*.bundle"/>
  </mime-type>
</mime-info>
