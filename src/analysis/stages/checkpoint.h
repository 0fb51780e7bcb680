#pragma once

#include "analysis/stages/simulation.h"

namespace argil::analysis {

/// What a checkpoint says of itself.
struct CheckpointLabel {
  /// Of the input and the mesh.
  std::uint64_t fingerprint;
  /// Rises with every checkpoint of a run.
  std::uint64_t sequence;
};

/// The record as bytes that do not depend on how the cells are spread over the ranks. Collective,
/// and complete on rank 0 only.
std::string encode_checkpoint(const CheckpointLabel &label, const Simulation &simulation);

/// Nothing if the bytes are cut short or damaged. Throws InputError if they are of another format.
std::optional<CheckpointLabel> check_checkpoint(std::string_view bytes, const std::string &file);

/// Replaces the simulation's record, from bytes that passed that check. It does not communicate.
void decode_checkpoint(std::string_view bytes, Simulation &simulation);

std::uint64_t checksum(std::string_view bytes);

} // namespace argil::analysis
