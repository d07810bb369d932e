cmake_minimum_required(VERSION 3.25)
project(florigen VERSION 0.1.0 LANGUAGES CXX)

option(FLORIGEN_TESTS "Build the C++ tests and benchmarks" ON)
option(FLORIGEN_UNITY "Compile each folder as one file; turn it off for quick edits" ON)
set(FLORIGEN_SANITIZERS "" CACHE STRING "What to pass to -fsanitize, if anything")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
if(NOT SKBUILD) # A newer compiler's new warning must not stop `pip install`.
  set(CMAKE_COMPILE_WARNING_AS_ERROR ON)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-error=invalid-pch)
# The same inputs give the same bytes on any processor: no fused or reordered arithmetic.
add_compile_options(-ffp-contract=off)
add_compile_options(-fno-math-errno) # A square root is then one instruction.
add_compile_definitions(EIGEN_DONT_VECTORIZE FLORIGEN_VERSION="${PROJECT_VERSION}")
if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _USE_MATH_DEFINES)
  # As on Linux, where the limits on nesting were set.
  add_link_options(-Wl,--stack,8388608)
endif()
if(MINGW AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(|x86_64|AMD64)$")
  # MinGW computes sines and powers on the x87 unit, and raises its precision in the main thread
  # alone. This leaves it as in the others, so that it does not matter which thread does a task.
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=CRT_fp8.o
    OUTPUT_VARIABLE usual_precision OUTPUT_STRIP_TRAILING_WHITESPACE)
  add_link_options(${usual_precision})
endif()
if(FLORIGEN_SANITIZERS)
  add_compile_options(-fsanitize=${FLORIGEN_SANITIZERS} -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${FLORIGEN_SANITIZERS})
endif()

include(packaging/libraries.cmake)

# Compiles each folder of a target as one file, which halves the build: Eigen's and fmt's templates
# are then instantiated once a folder. So a name that is private to a file is unique in its folder.
function(florigen_join_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FLORIGEN_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(files ${target} SOURCES)
  foreach(file IN LISTS files)
    # Highway's headers keep the targets that the first file chose, for all that follow it.
    file(STRINGS ${file} uses_highway REGEX "^#include.*hwy/")
    if(NOT uses_highway)
      cmake_path(GET file PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# Makes the target florigen_NAME from a folder. It may include only the layers that it is BUILT_ON,
# and theirs in turn.
function(florigen_layer name folder)
  cmake_parse_arguments(arg "" "" "BUILT_ON;PUBLIC;PRIVATE" ${ARGN})
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.hpp)
  if(name STREQUAL "cli")
    add_executable(florigen_${name} ${files})
  else()
    add_library(florigen_${name} STATIC ${files})
  endif()
  florigen_join_folders(florigen_${name})
  set(allowed ${name})
  foreach(layer IN LISTS arg_BUILT_ON)
    get_target_property(below florigen_${layer} FLORIGEN_LAYERS)
    list(APPEND allowed ${below})
    target_link_libraries(florigen_${name} PUBLIC florigen_${layer})
  endforeach()
  set_target_properties(florigen_${name} PROPERTIES FLORIGEN_LAYERS "${allowed}")
  target_link_libraries(florigen_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  cmake_path(GET folder PARENT_PATH include_root)
  target_include_directories(florigen_${name} PUBLIC ${PROJECT_SOURCE_DIR}/${include_root})

  foreach(file IN LISTS files)
    file(STRINGS ${file} includes REGEX "^#include \"")
    foreach(line IN LISTS includes)
      string(REGEX REPLACE "^#include \"([^/]*)/.*" "\\1" layer "${line}")
      if(NOT layer IN_LIST allowed)
        message(FATAL_ERROR "${file}: ${line}: the layer ${name} is not built on ${layer}")
      endif()
    endforeach()
  endforeach()
endfunction()

florigen_layer(core generator/core
  PUBLIC external::eigen3 external::highway external::xxhash fmt::fmt TBB::tbb)
florigen_layer(params generator/params BUILT_ON core)
florigen_layer(model generator/model BUILT_ON core)
florigen_layer(graph generator/graph BUILT_ON params model)
florigen_layer(texture generator/texture BUILT_ON params model)
florigen_layer(organs generator/organs BUILT_ON graph texture)
florigen_layer(species generator/species BUILT_ON organs)
florigen_layer(edit generator/edit BUILT_ON species)
florigen_layer(growth generator/growth BUILT_ON edit)
florigen_layer(mesh generator/mesh BUILT_ON species
  PRIVATE external::meshoptimizer external::opensubdiv)
florigen_layer(animation generator/animation BUILT_ON mesh)
florigen_layer(scatter generator/scatter BUILT_ON animation PRIVATE external::meshoptimizer)
florigen_layer(engine generator/engine BUILT_ON growth animation)
florigen_layer(formats formats BUILT_ON growth scatter
  PUBLIC external::json
  PRIVATE PNG::PNG ZLIB::ZLIB external::stb external::tinyexr external::tinygltf external::tinyobj
          external::toml)
florigen_layer(cli generator/cli BUILT_ON engine formats PRIVATE external::cli11)
set_target_properties(florigen_cli PROPERTIES OUTPUT_NAME florigen)

# Parsing these is a quarter of the build.
target_precompile_headers(florigen_params PRIVATE <Eigen/Geometry> <fmt/format.h> <algorithm>
  <filesystem> <functional> <map> <numeric> <optional> <set> <span> <unordered_map> <variant>)
foreach(layer model graph texture organs species edit growth mesh animation scatter engine formats cli)
  target_precompile_headers(florigen_${layer} REUSE_FROM florigen_params)
endforeach()

# The executable looks for the library in ../share/florigen, here as after an install.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/samples ${PROJECT_BINARY_DIR}/share/florigen
  SYMBOLIC RESULT link_error)
if(link_error) # Windows lets only some users make links.
  file(COPY samples/ DESTINATION ${PROJECT_BINARY_DIR}/share/florigen)
endif()

if(SKBUILD)
  set(programs ${SKBUILD_SCRIPTS_DIR})
  set(shared ${SKBUILD_DATA_DIR}/share)
else()
  set(programs bin)
  set(shared share)
endif()
install(TARGETS florigen_cli RUNTIME DESTINATION ${programs})
# Without what a sample job has left there.
install(DIRECTORY samples/ DESTINATION ${shared}/florigen PATTERN out EXCLUDE PATTERN .* EXCLUDE)
install(FILES packaging/completions/florigen.bash
  DESTINATION ${shared}/bash-completion/completions RENAME florigen)
install(FILES packaging/completions/florigen.zsh
  DESTINATION ${shared}/zsh/site-functions RENAME _florigen)
install(FILES packaging/completions/florigen.fish DESTINATION ${shared}/fish/vendor_completions.d)

if(FLORIGEN_TESTS)
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()
