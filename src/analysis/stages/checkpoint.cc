#include "analysis/stages/checkpoint.h"

#include "base/parallel.h"

#include <boost/crc.hpp>
#include <fmt/core.h>

#include <cstring>

// The format: a header of five 64-bit words, and then doubles, with texts as a length and bytes.
namespace argil::analysis {
namespace {

constexpr std::uint64_t format_version = 1;
constexpr std::string_view magic = "ARGILCKP";

struct Header {
  std::array<char, 8> magic;
  std::uint64_t version;
  /// Of all that follows it.
  std::uint64_t checksum;
  CheckpointLabel label;
};

/// Takes the values that a description of the format passes to it.
struct Writer {
  std::string bytes = {};

  template <typename T>
  void number(const T &value) {
    const auto converted = static_cast<double>(value);
    bytes.append(reinterpret_cast<const char *>(&converted), sizeof converted);
  }
  template <typename List>
  void size(const List &list) {
    number(list.size());
  }
  void text(const std::string &value) {
    size(value);
    bytes += value;
  }
};

/// Fills them instead.
struct Reader {
  std::string_view bytes;

  std::string_view take(std::size_t count) {
    if (count > bytes.size())
      throw std::runtime_error("the checkpoint does not fit this run. Run without --resume.");
    const std::string_view taken = bytes.substr(0, count);
    bytes.remove_prefix(count);
    return taken;
  }
  template <typename T = double>
  T next() {
    double value = 0;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return static_cast<T>(value);
  }
  template <typename T>
  void number(T &value) {
    value = next<T>();
  }
  template <typename List>
  void size(List &list) {
    list.resize(std::min(next<std::size_t>(), bytes.size()));
  }
  void text(std::string &value) { value = take(next<std::size_t>()); }
};

template <typename Stream, typename AnyControl>
void pass_control(Stream &stream, AnyControl &control) {
  const auto pass = [&](auto &...values) { (stream.number(values), ...); };
  pass(control.progress, control.peak, control.mark, control.by_dissipation, control.step,
       control.dissipation_ratio, control.has_last, control.last_step, control.last_dissipation,
       control.movement, control.last_gain[0], control.last_gain[1], control.last_check[0],
       control.last_check[1], control.recent_failures, control.force_scale, control.pressure_scale,
       control.greatest_inertia, control.external_work, control.outflow, control.steps,
       control.rejected_steps, control.iterations, control.krylov_iterations,
       control.factorizations);
}

/// A node is stored with each of its cells, which spares it a name of its own.
template <typename Stream, typename AnyState>
void pass_cell(Stream &stream, const fem::StrainOperator &strain, std::size_t cell,
               AnyState &state) {
  const fem::Elements &elements = strain.elements();
  for (auto *vector : {&state.solution, &state.forces, &state.stage_solution, &state.stage_forces,
                       &state.increment, &state.force_increment, &state.seepage})
    for (const unsigned node : elements.mesh().nodes_of(cell))
      for (unsigned component = 0; component < strain.components(); ++component)
        stream.number((*vector)[node * strain.components() + component]);
  for (auto *vector :
       {&state.variables, &state.softening, &state.kappa_increment, &state.concentration}) {
    const std::size_t count = vector->size() / elements.cells();
    for (std::size_t entry = cell * count; entry < (cell + 1) * count; ++entry)
      stream.number((*vector)[entry]);
  }
}

using CellName = std::array<unsigned, 4>;

CellName name_of(const mesh::LocalMesh::Cell &cell) {
  return {cell.coarse_cell, cell.level, cell.square[0], cell.square[1]};
}

template <typename AnyRecord>
auto states_of(AnyRecord &record, const Plan &plan) {
  std::vector states = {&record.state};
  if (plan.stages.at(record.stages.size() - 1).reduces_strength)
    states.push_back(&record.set_aside);
  return states;
}

/// Appends the bytes of all ranks to those of rank 0.
void collect(std::string &bytes, MPI_Comm communicator) {
  constexpr std::size_t piece = 1U << 28U;
  const int own = parallel::rank(communicator);
  for (int rank = 1; rank < parallel::size(communicator); ++rank)
    for (std::size_t done = 0, count = piece; count == piece && (own == 0 || own == rank);
         done += count) {
      if (own == rank) {
        count = std::min(piece, bytes.size() - done);
        MPI_Send(bytes.data() + done, static_cast<int>(count), MPI_BYTE, 0, 1, communicator);
        continue;
      }
      MPI_Status status;
      int sent = 0;
      MPI_Probe(rank, 1, communicator, &status);
      MPI_Get_count(&status, MPI_BYTE, &sent);
      count = sent;
      bytes.resize(bytes.size() + count);
      MPI_Recv(bytes.data() + bytes.size() - count, sent, MPI_BYTE, rank, 1, communicator, &status);
    }
}

constexpr std::size_t checked_from = offsetof(Header, label);

} // namespace

std::uint64_t checksum(std::string_view bytes) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693U, ~0ULL, ~0ULL, true, true> crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

std::string encode_checkpoint(const CheckpointLabel &label, const Simulation &simulation) {
  const Record &record = simulation.record();
  const fem::Elements &elements = simulation.elements();
  const auto states = states_of(record, simulation.plan());
  Writer writer;
  if (parallel::rank(elements.communicator()) == 0) {
    writer.bytes.resize(sizeof(Header));
    writer.size(record.stages);
    for (const Record::StageResult &stage : record.stages) {
      writer.number(static_cast<int>(stage.status));
      pass_control(writer, stage.control);
    }
    writer.size(record.warnings);
    for (const std::string &warning : record.warnings)
      writer.text(warning);
    writer.size(record.tables);
    for (const auto &[name, values] : record.tables) {
      writer.text(name);
      writer.size(values);
      for (const double value : values)
        writer.number(value);
    }
    for (const State *state : states) {
      writer.number(state->stress_norm);
      writer.number(state->inertia);
      pass_control(writer, state->control);
    }
  }
  for (std::size_t cell = 0; cell < elements.cells(); ++cell) {
    for (const unsigned part : name_of(elements.mesh().cells[cell]))
      writer.number(part);
    Writer values;
    for (const State *state : states)
      pass_cell(values, simulation.strain(), cell, *state);
    writer.text(values.bytes);
  }
  collect(writer.bytes, elements.communicator());
  if (parallel::rank(elements.communicator()) != 0)
    return {};

  Header header{{}, format_version, 0, label};
  magic.copy(header.magic.data(), magic.size());
  std::memcpy(writer.bytes.data(), &header, sizeof header);
  header.checksum = checksum(std::string_view(writer.bytes).substr(checked_from));
  std::memcpy(writer.bytes.data(), &header, sizeof header);
  return std::move(writer.bytes);
}

std::optional<CheckpointLabel> check_checkpoint(std::string_view bytes, const std::string &file) {
  Header header{};
  if (bytes.size() < sizeof header || !bytes.starts_with(magic))
    return std::nullopt;
  std::memcpy(&header, bytes.data(), sizeof header);
  if (header.checksum != checksum(bytes.substr(checked_from)))
    return std::nullopt;
  if (header.version != format_version)
    throw input::InputError({file}, fmt::format("this checkpoint has format {}, and this program "
                                                "reads format {}. Resume with the version that "
                                                "wrote it, or run without --resume.",
                                                header.version, format_version));
  return header.label;
}

void decode_checkpoint(std::string_view bytes, Simulation &simulation) {
  Record &record = simulation.record();
  Reader reader{bytes.substr(sizeof(Header))};
  reader.size(record.stages);
  for (Record::StageResult &stage : record.stages) {
    stage.status = static_cast<Path::Status>(reader.next<int>());
    pass_control(reader, stage.control);
  }
  reader.size(record.warnings);
  for (std::string &warning : record.warnings)
    reader.text(warning);
  for (auto tables = reader.next<std::size_t>(); tables > 0; --tables) {
    std::string name;
    reader.text(name);
    reader.size(record.tables[name]);
    for (double &value : record.tables[name])
      reader.number(value);
  }
  const auto states = states_of(record, simulation.plan());
  for (State *state : states) {
    *state = record.state;
    reader.number(state->stress_norm);
    reader.number(state->inertia);
    pass_control(reader, state->control);
  }

  std::map<CellName, std::size_t> wanted;
  for (std::size_t cell = 0; cell < simulation.elements().cells(); ++cell)
    wanted.emplace(name_of(simulation.elements().mesh().cells[cell]), cell);
  while (!wanted.empty()) {
    CellName name{};
    for (unsigned &part : name)
      reader.number(part);
    Reader values{reader.take(reader.next<std::size_t>())};
    if (const auto found = wanted.extract(name))
      for (State *state : states)
        pass_cell(values, simulation.strain(), found.mapped(), *state);
  }
}

} // namespace argil::analysis
