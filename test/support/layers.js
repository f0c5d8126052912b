// A small core layer and a vendor layer, written in the manner of the real ones.

export const layerConf = (name, priority, ...lines) => `
BBPATH .= ":\${LAYERDIR}"
BBFILES += "\${LAYERDIR}/recipes/*/*.bb \${LAYERDIR}/recipes/*/*.bbappend"
BBFILE_COLLECTIONS += "${name}"
BBFILE_PATTERN_${name} = "^\${LAYERDIR}/"
BBFILE_PRIORITY_${name} = "${priority}"
${lines.join("\n")}
`;

export const CORE = {
  "core/conf/layer.conf": layerConf("core", 5, 'LAYERSERIES_CORENAMES = "wrynose"', "addpylib ${LAYERDIR}/lib tools"),
  "core/conf/bitbake.conf": `
PN = "\${@bb.parse.vars_from_file(d.getVar('FILE', False), d)[0] or 'none'}"
PV = "\${@bb.parse.vars_from_file(d.getVar('FILE', False), d)[1] or '1.0'}"
DL_DIR ?= "\${TOPDIR}/downloads"
WORKDIR = "\${TOPDIR}/tmp/\${PN}"
THISDIR = "\${@os.path.dirname(d.getVar('FILE'))}"
FILESPATH = "\${FILESEXTRAPATHS}\${THISDIR}/files"
FILESEXTRAPATHS ?= ""
CLASSOVERRIDE ?= "class-target"
OVERRIDES = "\${MACHINE}:\${DISTRO}:pn-\${PN}:layer-\${FILE_LAYERNAME}:\${CLASSOVERRIDE}"
DISTRO ??= "nodistro"
DESCRIBED = "SUMMARY"
BUILT_IN = "machine:MACHINE"
include conf/local.conf
addfragments conf/fragments FRAGMENTS DESCRIBED BUILT_IN
include conf/machine/\${MACHINE}.conf
include conf/distro/\${DISTRO}.conf
include_all conf/owners.inc
`,
  "core/conf/owners.inc": 'OWNERS .= "core "\n',
  "core/conf/machine/qemux86-64.conf": 'ARCH = "x86_64"\n',
  "core/conf/fragments/fast.conf": 'SUMMARY = "Fast"\nSPEED = "high"\n',
  "core/lib/tools/__init__.py": 'BBIMPORTS = ["text"]\n',
  "core/lib/tools/text.py": "def major(version):\n    return os.path.splitext(version)[0]\n",
  "core/classes-global/base.bbclass": `
REVISION := "\${@bb.process.run('git rev-parse HEAD')[0]}"
addhandler on_configured
on_configured[eventmask] = "bb.event.ConfigParsed"
python on_configured () {
    d.setVar("CONFIGURED", "yes")
    bb.utils.mkdirhier(d.getVar("TOPDIR") + "/hosttools")
}
python () {
    wanted = d.getVar("ONLY_MACHINE")
    if wanted and wanted != d.getVar("MACHINE"):
        raise bb.parse.SkipRecipe("needs " + wanted)
}
`,
  "core/classes-recipe/native.bbclass": 'CLASSOVERRIDE = "class-native"\n',
  "core/classes-recipe/multi.bbclass": 'PN:prepend = "${BBEXTENDVARIANT}-"\n',
  "core/recipes/tea/tea_1.9.bb": "require tea.inc\n",
  "core/recipes/tea/tea_1.10.bb": "require tea.inc\n",
  "core/recipes/tea/tea_2.0.bb": 'require tea.inc\nDEFAULT_PREFERENCE = "-1"\n',
  "core/recipes/tea/tea.inc": `LICENSE = "MIT | (Zlib & ISC)"
SRC_URI = "https://example.org/v\${@tools.text.major(d.getVar('PV'))}/tea-\${PV}.tar.gz \\
           file://sweeten.patch"
SRC_URI:append:class-native = " file://host.cfg"
SRC_URI[sha256sum] = "${"a".repeat(64)}"
BBCLASSEXTEND = "native multi:lib32"
`,
  "core/recipes/tea/files/sweeten.patch": "core",
  "core/recipes/tea/files/host.cfg": "",
  "core/recipes/boot/boot_1.bb": 'ONLY_MACHINE = "board"\nPROVIDES = "virtual/loader"\n',
};

export const VENDOR = {
  "vendor/conf/layer.conf": layerConf(
    "vendor",
    9,
    'LAYERDEPENDS_vendor = "core"',
    'BBFILES_DYNAMIC += "core:${LAYERDIR}/with-core/*.bb absent:${LAYERDIR}/with-absent/*.bb"',
  ),
  "vendor/conf/owners.inc": 'OWNERS .= "vendor"\n',
  "vendor/conf/machine/board.conf": 'ARCH = "arm"\n',
  "vendor/recipes/tea/tea_1.%.bbappend":
    'FILESEXTRAPATHS:prepend := "${THISDIR}/tea:"\nSRC_URI:append:board = " file://board.cfg"\n',
  "vendor/recipes/tea/tea/sweeten.patch": "vendor",
  "vendor/recipes/tea/tea/board.cfg": "",
  "vendor/with-core/cake_1.bb": "",
  "vendor/with-absent/pie_1.bb": "",
};

/** A build directory for both layers, with these lines as its local.conf. */
export const buildDirectory = (...lines) => ({
  "build/conf/bblayers.conf": 'BBPATH = "${TOPDIR}"\nBBLAYERS = "${TOPDIR}/../core ${TOPDIR}/../vendor"\n',
  "build/conf/local.conf": `${lines.join("\n")}\n`,
});
