/* All that the generated decoders call. */
#pragma once

#include "common/gl/pnames.h"
#include "server/render/calls/downloads.h"
#include "server/render/calls/inputs.h"
#include "server/render/calls/results.h"
#include "server/render/gl/answers.h"
#include "server/render/gl/fences.h"
#include "server/render/gl/images.h"
#include "server/render/gl/maps.h"
#include "server/render/gl/reflect.h"
#include "server/render/session.h"
#include "server/render/surfaces/accumulation.h"
#include "server/render/surfaces/spare_alpha.h"
#include "server/render/surfaces/surface.h"
