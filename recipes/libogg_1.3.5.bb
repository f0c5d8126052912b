SUMMARY = "The Ogg container format"
HOMEPAGE = "https://xiph.org/ogg/"
LICENSE = "BSD-3-Clause"

SRC_URI = "https://downloads.xiph.org/releases/ogg/${BP}.tar.xz"
SRC_URI[sha256sum] = "c4d91be36fc8e54deae7575241e03f4211eb102afb3fc0775fbbc1b740016705"
