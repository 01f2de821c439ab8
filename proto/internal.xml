<?xml version="1.0" encoding="UTF-8"?>
<!-- Calls of TeleGL's own, in the format of gl.xml. annotations/internal.txt says what each is for. -->
<registry><commands>
  <command><proto>void <name>glTglRaiseError</name></proto>
    <param><ptype>GLenum</ptype> <name>error</name></param></command>
  <command><proto>void <name>glTglPollError</name></proto></command>
  <command><proto>void <name>glTglSync</name></proto></command>
  <command><proto><ptype>GLboolean</ptype> <name>glTglGetString</name></proto>
    <param><ptype>GLenum</ptype> <name>name</name></param>
    <param><ptype>GLboolean</ptype> <name>indexed</name></param>
    <param><ptype>GLuint</ptype> <name>index</name></param>
    <param><ptype>GLsizei</ptype> <name>bufSize</name></param>
    <param len="bufSize"><ptype>GLchar</ptype> *<name>text</name></param></command>
  <command><proto>void <name>glTglBlobPart</name></proto>
    <param><ptype>GLuint</ptype> <name>slot</name></param>
    <param><ptype>GLuint64</ptype> <name>total</name></param>
    <param><ptype>GLuint64</ptype> <name>offset</name></param>
    <param><ptype>GLsizei</ptype> <name>size</name></param>
    <param len="size">const void *<name>data</name></param></command>
  <command><proto>void <name>glTglBlobKeep</name></proto>
    <param><ptype>GLuint</ptype> <name>slot</name></param>
    <param len="2">const <ptype>GLuint64</ptype> *<name>hash</name></param></command>
  <command><proto><ptype>GLboolean</ptype> <name>glTglBlobLoad</name></proto>
    <param><ptype>GLuint</ptype> <name>slot</name></param>
    <param len="2">const <ptype>GLuint64</ptype> *<name>hash</name></param>
    <param><ptype>GLboolean</ptype> <name>wait</name></param></command>
  <command><proto>void <name>glTglArraySource</name></proto>
    <param><ptype>GLuint</ptype> <name>array</name></param>
    <param><ptype>GLuint</ptype> <name>slot</name></param>
    <param><ptype>GLuint64</ptype> <name>offset</name></param>
    <param><ptype>GLuint64</ptype> <name>first</name></param></command>
  <command><proto>void <name>glTglArrayElement</name></proto>
    <param><ptype>GLuint</ptype> <name>array</name></param>
    <param><ptype>GLuint</ptype> <name>element</name></param>
    <param><ptype>GLsizei</ptype> <name>size</name></param>
    <param len="size">const void *<name>data</name></param></command>
  <command><proto><ptype>GLboolean</ptype> <name>glTglMapBuffer</name></proto>
    <param><ptype>GLuint</ptype> <name>addressing</name></param>
    <param><ptype>GLuint</ptype> <name>which</name></param>
    <param><ptype>GLboolean</ptype> <name>whole</name></param>
    <param><ptype>GLintptr</ptype> <name>offset</name></param>
    <param><ptype>GLsizeiptr</ptype> <name>length</name></param>
    <param><ptype>GLbitfield</ptype> <name>access</name></param>
    <param><ptype>GLboolean</ptype> <name>wait</name></param></command>
  <command><proto>void <name>glTglMapWrite</name></proto>
    <param class="buffer"><ptype>GLuint</ptype> <name>buffer</name></param>
    <param><ptype>GLsizeiptr</ptype> <name>size</name></param>
    <param len="size">const void *<name>runs</name></param></command>
  <command><proto>void <name>glTglMapRead</name></proto>
    <param class="buffer"><ptype>GLuint</ptype> <name>buffer</name></param>
    <param><ptype>GLintptr</ptype> <name>offset</name></param>
    <param><ptype>GLsizeiptr</ptype> <name>size</name></param>
    <param len="size">void *<name>data</name></param></command>
  <command><proto><ptype>GLuint</ptype> <name>glTglMapChanges</name></proto>
    <param class="buffer"><ptype>GLuint</ptype> <name>buffer</name></param>
    <param><ptype>GLintptr</ptype> <name>offset</name></param>
    <param><ptype>GLsizei</ptype> <name>count</name></param>
    <param len="count">const <ptype>GLuint64</ptype> *<name>hashes</name></param>
    <param>void *<name>runs</name></param></command>
  <command><proto>void <name>glTglDeletePerfMonitorsV1</name></proto>
    <param><ptype>GLsizei</ptype> <name>n</name></param></command>
  <command><proto><ptype>GLboolean</ptype> <name>glTglBufferRead</name></proto>
    <param><ptype>GLenum</ptype> <name>target</name></param>
    <param><ptype>GLintptr</ptype> <name>offset</name></param>
    <param><ptype>GLsizeiptr</ptype> <name>size</name></param>
    <param len="size">void *<name>data</name></param></command>
  <command><proto>void <name>glTglMakeLists</name></proto>
    <param><ptype>GLuint</ptype> <name>first</name></param>
    <param><ptype>GLsizei</ptype> <name>range</name></param></command>
  <command><proto>void <name>glTglReflect</name></proto>
    <param><ptype>GLuint</ptype> <name>name</name></param>
    <param><ptype>GLuint</ptype> <name>request</name></param></command>
  <command><proto>void <name>glTglFence</name></proto>
    <param><ptype>GLuint</ptype> <name>fence</name></param>
    <param><ptype>GLboolean</ptype> <name>visible</name></param></command>
  <command><proto>void <name>glTglFenceDelete</name></proto>
    <param><ptype>GLuint</ptype> <name>fence</name></param></command>
  <command><proto>void <name>glTglFenceWait</name></proto>
    <param><ptype>GLuint</ptype> <name>fence</name></param></command>
  <command><proto>void <name>glTglSyncLabel</name></proto>
    <param><ptype>GLsync</ptype> <name>sync</name></param>
    <param><ptype>GLsizei</ptype> <name>length</name></param>
    <param>const <ptype>GLchar</ptype> *<name>label</name></param></command>
  <command><proto>void <name>glTglGetSyncLabel</name></proto>
    <param><ptype>GLsync</ptype> <name>sync</name></param>
    <param><ptype>GLsizei</ptype> <name>bufSize</name></param>
    <param len="1"><ptype>GLsizei</ptype> *<name>length</name></param>
    <param len="bufSize"><ptype>GLchar</ptype> *<name>label</name></param></command>
  <command><proto>void <name>glTglWatchQuery</name></proto>
    <param><ptype>GLuint</ptype> <name>name</name></param>
    <param><ptype>GLuint</ptype> <name>request</name></param></command>
  <command><proto>void <name>glTglQueryToBuffer</name></proto>
    <param class="query"><ptype>GLuint</ptype> <name>id</name></param>
    <param><ptype>GLenum</ptype> <name>pname</name></param>
    <param><ptype>GLenum</ptype> <name>type</name></param>
    <param><ptype>GLuint64</ptype> <name>offset</name></param></command>
  <command><proto>void <name>glTglDebugCallback</name></proto>
    <param><ptype>GLboolean</ptype> <name>installed</name></param></command>
  <command><proto><ptype>GLboolean</ptype> <name>glTglRecordBuffer</name></proto>
    <param><ptype>GLenum</ptype> <name>mode</name></param>
    <param><ptype>GLsizei</ptype> <name>size</name></param>
    <param><ptype>GLenum</ptype> <name>type</name></param></command>
  <command><proto><ptype>GLint</ptype> <name>glTglRenderMode</name></proto>
    <param><ptype>GLenum</ptype> <name>mode</name></param>
    <param><ptype>GLsizei</ptype> <name>capacity</name></param>
    <param len="capacity"><ptype>GLuint</ptype> *<name>records</name></param></command>
  <command><proto>void <name>glTglBindTexImage</name></proto>
    <param><ptype>GLuint</ptype> <name>surface</name></param>
    <param><ptype>GLboolean</ptype> <name>bind</name></param></command>
  <command><proto><ptype>GLboolean</ptype> <name>glTglMappingOpen</name></proto>
    <param><ptype>GLuint</ptype> <name>mapping</name></param>
    <param><ptype>GLuint</ptype> <name>addressing</name></param>
    <param><ptype>GLuint</ptype> <name>which</name></param>
    <param><ptype>GLboolean</ptype> <name>whole</name></param>
    <param><ptype>GLintptr</ptype> <name>offset</name></param>
    <param><ptype>GLsizeiptr</ptype> <name>length</name></param>
    <param><ptype>GLbitfield</ptype> <name>access</name></param>
    <param><ptype>GLboolean</ptype> <name>wait</name></param></command>
  <command><proto>void <name>glTglMappingWrite</name></proto>
    <param><ptype>GLuint</ptype> <name>mapping</name></param>
    <param><ptype>GLsizeiptr</ptype> <name>size</name></param>
    <param len="size">const void *<name>runs</name></param></command>
  <command><proto>void <name>glTglMappingRead</name></proto>
    <param><ptype>GLuint</ptype> <name>mapping</name></param>
    <param><ptype>GLintptr</ptype> <name>offset</name></param>
    <param><ptype>GLsizeiptr</ptype> <name>size</name></param>
    <param len="size">void *<name>data</name></param></command>
  <command><proto>void <name>glTglMappingWatch</name></proto>
    <param><ptype>GLuint</ptype> <name>mapping</name></param>
    <param><ptype>GLboolean</ptype> <name>pushes_all</name></param></command>
  <command><proto>void <name>glTglVerifySpan</name></proto>
    <param><ptype>GLuint</ptype> <name>span</name></param></command>
  <command><proto>void <name>glTglFenceFinish</name></proto>
    <param><ptype>GLuint</ptype> <name>fence</name></param></command>
  <command><proto>void <name>glTglReadAhead</name></proto>
    <param class="buffer"><ptype>GLuint</ptype> <name>buffer</name></param>
    <param><ptype>GLuint64</ptype> <name>offset</name></param>
    <param><ptype>GLuint64</ptype> <name>size</name></param>
    <param><ptype>GLuint</ptype> <name>request</name></param></command>
  <command><proto>void <name>glTglBlobAddBase</name></proto>
    <param><ptype>GLuint</ptype> <name>slot</name></param>
    <param><ptype>GLuint</ptype> <name>base</name></param></command>
  <command><proto>void <name>glTglCheckPrimitive</name></proto></command>
  <command><proto>void <name>glTglReflectBinary</name></proto>
    <param><ptype>GLuint</ptype> <name>name</name></param>
    <param><ptype>GLuint</ptype> <name>request</name></param></command>
</commands></registry>
