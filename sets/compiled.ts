import type { SetData } from './set.js';

const C_FAMILY = '[cCm]|cc|cpp|cxx|c++|mm|cu';

export const compiled: SetData = {
  title: 'Compiled code',
  description: 'Object and class files beside their source, and a build folder beside its project file',
  typicalNames: 'main.o, Main.class, target',
  rules: [
    {
      pattern: '*.@(o|lo|dwo|gcno|gcda)',
      beside: `*.@(${C_FAMILY}|[sSd]|asm|[fF]?(90|95|03)|pas|hs|ml|ad[bs])`,
      files: 'others',
    },
    // An .obj may be a 3D model, and a .d a program in D. Beside C, they are an object file and its dependencies.
    { pattern: '*.@(obj|d)', beside: `*.@(${C_FAMILY})`, files: 'others' },
    { pattern: '*.gch', beside: '*', files: 'others' },
    // An inner class is Outer$Inner.class.
    { pattern: '*?(Kt|$*).class', beside: '*.@(java|kt|scala|groovy)', files: 'others' },
    { pattern: '*.@(hi|dyn_hi|dyn_o)', beside: '*.?(l)hs', files: 'others' },
    { pattern: '*.cm[ioxt]', beside: '*.ml?(i)', files: 'others' },
    { pattern: '*.elc', beside: '*.el', files: 'others' },
    { pattern: '*.beam', beside: '*.erl', files: 'others' },
    { pattern: 'target', beside: '@(Cargo.toml|pom.xml|build.sbt)', files: 'folders' },
    { pattern: '@(bin|obj)', beside: '*.@(cs|fs|vb)proj', files: 'folders' },
    // Beside CMakeLists.txt or meson.build, people keep scripts of their own in build/.
    { pattern: 'build', beside: 'build.gradle?(.kts)', files: 'folders' },
    {
      pattern: '@(_build|builddir|cmake-build-*)',
      beside: '@(CMakeLists.txt|meson.build|mix.exs|rebar.config|dune-project)',
      files: 'folders',
    },
    { pattern: 'CMakeFiles', beside: 'cmake_install.cmake', files: 'folders' },
    { pattern: 'autom4te.cache', files: 'folders' },
  ],
};
