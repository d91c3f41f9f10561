# find_package(knotwork) defines knotwork::knotwork for libknotwork and knotwork::NAME for each
# libknotwork_NAME that is installed. Add _static to a target's name for the static library.

function(_knotwork_define_targets)
  get_filename_component(prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  separate_arguments(system_libs UNIX_COMMAND "@SYSTEM_LIBS@")
  file(GLOB archives RELATIVE "${prefix}/lib" "${prefix}/lib/libknotwork*.a")
  foreach(archive IN LISTS archives)
    string(REGEX REPLACE "\\.a$" "" library "${archive}")
    string(REGEX REPLACE "^lib(knotwork_)?" "" name "${library}")
    set(includes "${prefix}/include")
    if(name STREQUAL "fortran")
      set(includes "${prefix}/include/knotwork")
    endif()

    add_library(knotwork::${name} SHARED IMPORTED)
    set_target_properties(knotwork::${name} PROPERTIES
      IMPORTED_LOCATION "${prefix}/lib/${library}.so"
      INTERFACE_INCLUDE_DIRECTORIES "${includes}")
    if(NOT name STREQUAL "knotwork")
      set_target_properties(knotwork::${name} PROPERTIES INTERFACE_LINK_LIBRARIES knotwork::knotwork)
    endif()

    add_library(knotwork::${name}_static STATIC IMPORTED)
    set_target_properties(knotwork::${name}_static PROPERTIES
      IMPORTED_LOCATION "${prefix}/lib/${archive}"
      INTERFACE_INCLUDE_DIRECTORIES "${includes}"
      INTERFACE_LINK_LIBRARIES "${system_libs}"
      INTERFACE_LINK_OPTIONS "-Wl,--gc-sections")
  endforeach()
endfunction()

if(NOT TARGET knotwork::knotwork)
  _knotwork_define_targets()
endif()

foreach(_knotwork_component IN LISTS knotwork_FIND_COMPONENTS)
  if(TARGET knotwork::${_knotwork_component})
    set(knotwork_${_knotwork_component}_FOUND TRUE)
  elseif(knotwork_FIND_REQUIRED_${_knotwork_component})
    set(knotwork_FOUND FALSE)
    set(knotwork_NOT_FOUND_MESSAGE "libknotwork_${_knotwork_component} is not installed")
  endif()
endforeach()
