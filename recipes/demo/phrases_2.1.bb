SUMMARY = "A tarball that upstream has lost and a premirror still has"
LICENSE = "MIT"

PREMIRRORS = "https?://.*/.* ${DEMO_SERVER}/mirror/"

SRC_URI = "${DEMO_SERVER}/releases/v${@d.getVar('PV').split('.')[0]}/${BP}.tar.xz"
SRC_URI[sha256sum] = "ff9f0c49b12a97e44c8c4d44c7b60206a321c6aa2ea17d22cfe9c09c5a686e93"
