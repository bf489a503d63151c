#!/bin/sh
# Makes the files in this folder from a generated tone and a plain colour. It needs ffmpeg, lame and zip.
set -e
cd "$(dirname "$0")"
encode() { ffmpeg -v error -y "$@"; }
tone() { encode -f lavfi -i sine=r=8000:d=0.05 "$@"; }
picture() { encode -f lavfi -i color=red:s=128x96 -frames:v 1 "$@"; }

tone tone.wav
for type in ogg opus flac m4a; do tone "tone.$type"; done
lame --quiet tone.wav plain.mp3
lame --quiet --resample 44.1 -b 32 tone.wav mpeg1.mp3
lame --quiet -p tone.wav checksum.mp3
lame --quiet --add-id3v2 --pad-id3v2-size 5000 --tt Tone tone.wav id3.mp3
for type in 3gp webm mp4 mov png jpg webp; do picture "red.$type"; done

# The least that makes a Word document, packed by zip.
work=$(mktemp -d)
mkdir "$work/word" "$work/_rels"
schemas=http://schemas.openxmlformats.org
echo "<Types xmlns=\"$schemas/package/2006/content-types\"><Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/><Override PartName=\"/word/document.xml\" ContentType=\"application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml\"/></Types>" > "$work/[Content_Types].xml"
echo "<Relationships xmlns=\"$schemas/package/2006/relationships\"><Relationship Id=\"r1\" Type=\"$schemas/officeDocument/2006/relationships/officeDocument\" Target=\"word/document.xml\"/></Relationships>" > "$work/_rels/.rels"
echo "<document xmlns=\"$schemas/wordprocessingml/2006/main\"><body><p/></body></document>" > "$work/word/document.xml"
(cd "$work" && zip -qrXD - .) > empty.docx
(cd "$work" && zip -qrXD - word) > plain.zip
rm -r "$work"
