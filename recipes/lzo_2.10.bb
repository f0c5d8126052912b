SUMMARY = "A fast, lossless compression library"
HOMEPAGE = "https://www.oberhumer.com/opensource/lzo/"
LICENSE = "GPL-2.0-or-later"

SRC_URI = "https://www.oberhumer.com/opensource/lzo/download/${BP}.tar.gz"
SRC_URI[sha256sum] = "c0f892943208266f9b6543b3ae308fab6284c5c90e627931446fb49b4221a072"
